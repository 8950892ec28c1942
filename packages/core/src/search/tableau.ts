// The reduced tableau for one goal, searched depth first. docs/verification.md argues why it is exact.
import { clearBit, hasBit, setBit } from '../util/bits';
import { getOrCreate } from '../util/collections';
import type { Budget } from '../budget';
import { evaluate, type Goal, junction, literal, type SearchResult } from './goal';
import { jointSteps } from './joint-steps';
import { smallPersistentSet } from './persistent';
import type { SearchScope, Slice } from './slice';
import type { Symmetry } from './symmetry';

/** A branch either performs a step or settles that some instances are never performed. */
type Move = { step: number[] } | { never: number[] };

interface ChoicePoint {
  moves: Iterator<Move>;
  steps: number;
  excluded: number;
}

const BYTES_PER_STATE = 80;

/** Without `finished` in its scope, the goal must have no negation. */
export class Tableau {
  /** What it has reserved from the budget. */
  bytes = 0;
  private readonly scope: SearchScope;
  private readonly seen = new Set<string>();
  private readonly choicePoints: ChoicePoint[] = [];
  /** The instances that this branch never performs. */
  private readonly excluded: number[] = [];
  private readonly obligations = new Map<number, Goal>();
  private readonly obligationsByBlockers = new Map<string, Goal>();

  constructor(
    private readonly slice: Slice,
    private readonly goal: Goal,
    scope: SearchScope,
    private readonly budget: Budget,
    private readonly symmetry?: Symmetry,
  ) {
    this.scope = { ...scope, forbidden: scope.forbidden.slice() };
  }

  /**
   * Looks for steps to a state from which the goal cannot fail, until the budget has counted `maxNodes`.
   * The run must be left as it is between calls.
   */
  search(maxNodes: number): SearchResult {
    while (this.budget.nodes < maxNodes) {
      if (this.expand()) return { kind: 'found', steps: this.slice.run.steps.slice() };
      if (!this.takeNextMove()) return { kind: 'impossible' };
    }
    return { kind: 'undecided' };
  }

  /** Whether the goal holds here. Otherwise closes the branch or adds a fork. */
  private expand(): boolean {
    const owed = this.excluded.filter((id) => this.isObligatory(id));
    const goals = [this.goal, ...owed.map((id) => this.obligationToBlock(id))];
    do {
      this.budget.countNode();
      const truth = this.slice.analyse(goals, this.scope);
      if (truth !== 'open') {
        this.budget.branches++;
        return truth;
      }
    } while (this.performHarmless());
    if (!this.isNew(`s${this.slice.key()}`) || (this.symmetry && !this.isNew(this.symmetry.keyOf(this.statusOf)))) {
      this.budget.branches++;
      return false;
    }
    this.choicePoints.push({ moves: this.moves(), steps: this.slice.run.steps.length, excluded: this.excluded.length });
    return false;
  }

  /** Remembers the key of a state. */
  private isNew(key: string): boolean {
    if (this.seen.has(key)) return false;
    this.budget.reserve(BYTES_PER_STATE + 2 * key.length);
    this.bytes += BYTES_PER_STATE + 2 * key.length;
    this.seen.add(key);
    return true;
  }

  private readonly statusOf = (id: number): string =>
    this.slice.run.isTrue(id) ? 'p' : hasBit(this.scope.forbidden, id) ? 'x' : 'o';

  private takeNextMove(): boolean {
    for (let fork = this.choicePoints.at(-1); fork; this.choicePoints.pop(), fork = this.choicePoints.at(-1)) {
      this.slice.run.undoTo(fork.steps);
      for (const id of this.excluded.splice(fork.excluded)) clearBit(this.scope.forbidden, id);
      const next = fork.moves.next();
      if (next.done) continue;
      if ('step' in next.value) this.slice.run.perform(next.value.step);
      else {
        for (const id of next.value.never) {
          this.excluded.push(id);
          setBit(this.scope.forbidden, id);
        }
      }
      return true;
    }
    return false;
  }

  /** Reads the slice before its first yield only, because deeper nodes overwrite it. */
  private *moves(): Generator<Move> {
    const { slice, scope } = this;
    const { run } = slice;
    const { nodes, feasible } = smallPersistentSet(run, slice.feasible[0], (node) => slice.has(node));
    const blockableFromOutside = (id: number): boolean =>
      run.model.conflicts.blockers(id).some((by) => slice.has(by) && !nodes.has(by));
    const canExclude = feasible.every((id) => !this.isObligatory(id) || blockableFromOutside(id));
    const promising = scope.finished && feasible.length > 2 ? feasible.filter((id) => !this.refutesGoal(id)) : feasible;
    for (const id of promising) yield { step: [id] };
    if (canExclude) yield { never: feasible };
    if (scope.oneAtATime || promising.length < 2) return;
    for (const step of jointSteps(run, promising, this.budget)) yield { step };
  }

  /** Performs, without a fork, what costs no other choice. Returns whether there was any. */
  private performHarmless(): boolean {
    const { slice } = this;
    const { run } = slice;
    const { conflicts } = run.model;
    const inPlay = (id: number): boolean => slice.has(id) && run.isOpen(id);
    const depth = run.steps.length;
    const woken: number[] = [];
    const consider = (id: number): void => {
      if (!inPlay(id) || conflicts.victims(id).some(inPlay)) return;
      if (!this.scope.finished || this.isInevitable(id, inPlay)) run.perform([id], woken);
    };
    slice.feasible.forEach(consider);
    for (const id of woken) consider(id);
    return run.steps.length > depth;
  }

  /** Whether every step with this instance refutes the goal, by what nothing can stop after it. */
  private refutesGoal(first: number): boolean {
    const { slice } = this;
    const { run } = slice;
    const depth = run.steps.length;
    const queue: number[] = [];
    run.perform([first], queue);
    for (const id of queue) {
      if (slice.has(id) && this.isInevitable(id, (by) => slice.has(by))) run.perform([id], queue);
    }
    const refuted = evaluate(this.goal, slice.soFar) === false;
    run.undoTo(depth);
    if (refuted) this.budget.branches++;
    return refuted;
  }

  /** Whether the search must perform the instance, once it is feasible, or see it blocked. */
  private isObligatory(id: number): boolean {
    return this.scope.finished && !this.slice.run.model.isOptional(id);
  }

  private isInevitable(id: number, canStillHappen: (blocker: number) => boolean): boolean {
    return this.isObligatory(id) && !this.slice.run.model.conflicts.blockers(id).some(canStillHappen);
  }

  /** A feasible instance that is obligatory can stay out of a finished enactment only by being blocked. */
  private obligationToBlock(id: number): Goal {
    return getOrCreate(this.obligations, id, () => {
      const blockers = this.slice.run.model.conflicts.blockers(id);
      return getOrCreate(this.obligationsByBlockers, blockers.join(), () =>
        junction(
          'any',
          blockers.map((by) => literal(by)),
        ),
      );
    });
  }
}
