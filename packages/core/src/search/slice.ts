// The part of a model that can still decide a goal from the current state.
//
// Three linear passes: back from the goal to all that could matter; forward to what could still come
// true if nothing were blocked from now on; and back again over that alone.
import type { Run } from '../semantics/run';
import { type Bits, bitsKey, emptyBits, hasBit, Marks, setBit } from '../util/bits';
import { evaluate, type Goal, junction, residueOf, type Truth } from './goal';

/** What a search may do and what it looks for. */
export interface Scope {
  /** Instances that are never performed. */
  forbidden: Bits;
  /** The goal is about finished enactments. Blockers then matter, because they can end one. */
  finished: boolean;
}

export class Slice {
  /** The feasible members, nearest to the first open part of the goal first. */
  feasible: number[] = [];
  private readonly members: Marks;
  private readonly possible: Marks;
  private readonly groups: Marks;
  private readonly pending: Int32Array;
  /** For each possible gate, the child that made it so. */
  private readonly cause: Int32Array;
  private readonly keyBits: Bits;
  private nodes: number[] = [];
  private junctions: number[] = [];

  constructor(readonly run: Run) {
    const count = run.model.parents.length;
    this.members = new Marks(count);
    this.possible = new Marks(count);
    this.groups = new Marks(run.model.conflicts.groups.length);
    this.pending = new Int32Array(count);
    this.cause = new Int32Array(count);
    this.keyBits = emptyBits(count);
  }

  /** Decides the conjunction of the goals, or else slices the model to what can. */
  analyse(goals: Goal[], scope: Scope): Truth {
    const all = junction('all', goals);
    const early = evaluate(all, this.soFar);
    if (early !== 'open') return early;
    this.relax(residueOf(goals, this.soFar).nodes, scope);
    const truth = evaluate(all, this.atBest);
    if (truth !== 'open') return truth;
    const residue = residueOf(goals, this.atBest);
    this.junctions = residue.junctions;
    this.walkBack(residue.nodes, scope, true);
    return 'open';
  }

  /** The truth of a node by the state alone. */
  readonly soFar = (node: number): Truth => this.run.isTrue(node) || 'open';

  /** The truth of a node after `relax`: false where it cannot come true any more. */
  readonly atBest = (node: number): Truth => this.run.isTrue(node) || (this.possible.has(node) && 'open');

  has(node: number): boolean {
    return this.members.has(node);
  }

  /** Finds what could come true among `roots` and all they depend on, if nothing were blocked from now on. */
  relax(roots: number[], scope: Scope): void {
    const { parents } = this.run.model;
    this.walkBack(roots, scope, false);
    for (const node of this.nodes) this.pending[node] = this.run.missing[node];
    this.possible.clear();
    const queue = this.feasible.slice();
    for (const node of queue) {
      this.possible.add(node);
      for (const parent of parents[node]) {
        if (!this.members.has(parent) || --this.pending[parent] !== 0) continue;
        this.cause[parent] = node;
        queue.push(parent);
      }
    }
  }

  /** After `relax`: instances that would make the possible `roots` true if none of them blocked another. */
  relaxedPlan(roots: readonly number[]): number[] {
    const { size, children, threshold } = this.run.model;
    const nodes = new Set(roots);
    const plan: number[] = [];
    for (const node of nodes) {
      if (this.run.isTrue(node)) continue;
      if (node < size) plan.push(node);
      if (threshold[node] < children[node].length) nodes.add(this.cause[node]);
      else for (const child of children[node]) nodes.add(child);
    }
    return plan.sort((a, b) => a - b);
  }

  /**
   * Equal for two states only if the rest of the search is the same in both. The open nodes say it
   * all: any other child of an open "and" is true, and any other child of an open "or" is false.
   */
  key(): string {
    this.keyBits.fill(0);
    for (const node of this.nodes) setBit(this.keyBits, node);
    return bitsKey(this.keyBits) + [...new Set(this.junctions)].sort((a, b) => a - b).join();
  }

  private walkBack(roots: number[], scope: Scope, possibleOnly: boolean): void {
    const { run, members } = this;
    const { size, children, conflicts, exposures } = run.model;
    const stack = roots.toReversed();
    members.clear();
    this.groups.clear();
    this.nodes = [];
    this.feasible = [];
    for (let node = stack.pop(); node !== undefined; node = stack.pop()) {
      if (node < size ? !run.isOpen(node) || hasBit(scope.forbidden, node) : run.isTrue(node)) continue;
      if ((possibleOnly && !this.possible.has(node)) || !members.add(node)) continue;
      this.nodes.push(node);
      if (node < size) {
        if (run.attemptable(node)) this.feasible.push(node);
        // Whoever binds a ranked name ends dominance on it, and so can open a joint step.
        if (conflicts.mayBeOnCycle(node)) for (const exposure of exposures[node]) stack.push(exposure.node);
        if (scope.finished) {
          for (const group of conflicts.blockerGroups[node]) {
            if (this.groups.add(group)) for (const blocker of conflicts.groups[group]) stack.push(blocker);
          }
        }
      }
      const needs = children[node];
      for (let index = needs.length - 1; index >= 0; index--) stack.push(needs[index]);
    }
  }
}
