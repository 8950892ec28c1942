// A social state that can be advanced and taken back, with the paper's rules over it.
import type { Steps } from '../protocol';
import { StartedBindings } from './bindings';
import type { RankedName, Model } from './model';
import type { View } from './views';

export class Run {
  /** The steps performed so far. */
  readonly steps: number[][] = [];
  /** For each node, how many more of its children must come true. */
  readonly missing: Int32Array;
  private readonly done: Uint8Array;
  private readonly blocks: Int32Array;
  private readonly pending: number[] = [];

  constructor(readonly model: Model) {
    this.missing = Int32Array.from(model.threshold);
    this.done = new Uint8Array(model.size);
    this.blocks = new Int32Array(model.size);
    for (const { unstarted } of model.each.needs.values()) this.propagate(unstarted, 1);
  }

  isTrue(node: number): boolean {
    return node < this.model.size ? this.done[node] === 1 : this.missing[node] <= 0;
  }

  /** Attempt: all that the instance waits for is bound. */
  attemptable(id: number): boolean {
    return this.missing[id] === 0;
  }

  /** Not performed, and not Unsocial-N: no performed instance has a `nono` with this one or a `nogo` toward it. */
  isOpen(id: number): boolean {
    return this.done[id] === 0 && this.blocks[id] === 0;
  }

  /** Feasible-1. */
  feasible(id: number): boolean {
    return this.isOpen(id) && this.attemptable(id);
  }

  allFeasible(): number[] {
    const feasible: number[] = [];
    for (let id = 0; id < this.model.size; id++) if (this.feasible(id)) feasible.push(id);
    return feasible;
  }

  /** Dominates: the unbound name on which `a` outranks `b`, if there is one. */
  dominates(a: number, b: number): RankedName | undefined {
    return this.model.outranks(a, b).find(({ node }) => !this.isTrue(node));
  }

  /** Feasible and Joint, for two feasible instances: they may share a step. */
  together(a: number, b: number): boolean {
    if (this.model.sameRole(a, b)) return !this.model.conflicts.nono(a, b);
    return !this.dominates(a, b) && !this.dominates(b, a);
  }

  jointlyFeasible(step: readonly number[]): boolean {
    if (!step.every((id) => this.feasible(id))) return false;
    return step.every((a, index) => step.every((b, other) => other <= index || (a !== b && this.together(a, b))));
  }

  /** The pairs of performed instances that have a `nono`. */
  brokenPairs(): [number, number][] {
    return this.steps.flat().flatMap((a) =>
      this.model.conflicts
        .partners(a)
        .filter((b) => a < b && this.done[b] === 1)
        .map((b): [number, number] => [a, b]),
    );
  }

  /** The feasible instances that an enactment cannot end without: those that are not optional, and start no further binding. */
  allObliged(): number[] {
    return this.withoutFurtherBindings(this.allFeasible().filter((id) => !this.model.isOptional(id)));
  }

  /** The optional instances that their roles decline if the enactment ends here. */
  allDeclined(): number[] {
    const optional = this.withoutFurtherBindings(this.allFeasible().filter((id) => this.model.isOptional(id)));
    if (optional.length === 0) return [];
    const started = new StartedBindings(this.model, this.steps.flat());
    return optional.filter((id) => started.startsInOrder([id]));
  }

  /** An enactment that has not begun is finished only if nothing is feasible. */
  isFinished(): boolean {
    return (this.steps.length === 0 ? this.allFeasible() : this.allObliged()).length === 0;
  }

  /** The first view for which this clause of `what` is asked and not met. */
  unmetView(clause: number): View | undefined {
    const isAsked = ({ started }: View): boolean => started === undefined || this.isTrue(started);
    return this.model.views.find((view) => isAsked(view) && !this.isTrue(view.clauses[clause]));
  }

  isComplete(): boolean {
    return this.model.protocol.what.every((_, clause) => !this.unmetView(clause));
  }

  /** Communication. The step is taken on trust. Instances that become attemptable are added to `woken`. */
  perform(step: number[], woken?: number[]): void {
    // Building a list of victims may reach the memory limit, which must not leave half a step behind.
    for (const id of step) this.model.conflicts.victims(id);
    this.steps.push(step);
    for (const id of step) this.change(id, 1, woken);
  }

  /** Takes steps back until `depth` of them remain. */
  undoTo(depth: number): void {
    while (this.steps.length > depth) for (const id of this.steps.pop() ?? []) this.change(id, -1);
  }

  /** Performs steps for as long as they are jointly feasible, and returns how many were. */
  replay(steps: Steps): number {
    for (const [index, events] of steps.entries()) {
      const step = events.map((event) => this.model.idOf(event) ?? -1);
      if (step.length === 0 || step.includes(-1) || !this.jointlyFeasible(step)) return index;
      this.perform(step);
    }
    return steps.length;
  }

  /** Performs single instances until none is feasible, or only optional ones are. */
  finish(): void {
    this.performAll((id) => !this.model.isOptional(id));
  }

  /** Performs single instances until no wanted one is feasible. `onFeasible` sees those that were at some time. */
  performAll(isWanted: (id: number) => boolean, onFeasible?: (id: number) => void): void {
    const queue = this.allFeasible();
    for (let next = 0, seen = 0; next < queue.length; next++) {
      for (; seen < queue.length; seen++) if (this.feasible(queue[seen])) onFeasible?.(queue[seen]);
      if (this.feasible(queue[next]) && isWanted(queue[next])) this.perform([queue[next]], queue);
    }
  }

  private withoutFurtherBindings(ids: number[]): number[] {
    if (ids.every((id) => this.model.instances[id].keys.length === 0)) return ids;
    const started = new StartedBindings(this.model, this.steps.flat());
    return ids.filter((id) => started.keyRestartedBy(id) === undefined);
  }

  private change(id: number, direction: 1 | -1, woken?: number[]): void {
    const { conflicts, each } = this.model;
    this.done[id] = direction === 1 ? 1 : 0;
    for (const victim of conflicts.victims(id)) this.blocks[victim] += direction;
    this.propagate(id, direction, woken);
    for (const unstarted of each.vetoedBy(id)) {
      const wasTrue = this.isTrue(unstarted);
      this.missing[unstarted] += direction;
      if (this.isTrue(unstarted) !== wasTrue) this.propagate(unstarted, wasTrue ? -1 : 1);
    }
  }

  /** The node has just turned true, with direction 1, or false. */
  private propagate(start: number, direction: 1 | -1, woken?: number[]): void {
    const { parents, size } = this.model;
    const { pending, missing } = this;
    const turningPoint = direction === 1 ? 0 : 1;
    for (let node: number | undefined = start; node !== undefined; node = pending.pop()) {
      for (const parent of parents[node]) {
        if ((missing[parent] -= direction) !== turningPoint) continue;
        if (parent >= size) pending.push(parent);
        else woken?.push(parent);
      }
    }
  }
}
