// The part of a model that can still decide a goal from the current state.
//
// Three linear passes: back from the goal to all that could matter; forward to what could still come
// true if nothing were blocked from now on; and back again over that alone.
import type { Run } from '../semantics/run';
import { type Bits, bitsKey, emptyBits, hasBit, setBit, StampSet } from '../util/bits';
import { type Edges, flatEdges } from '../util/edges';
import { evaluate, type Goal, junction, residueOf, type Truth } from './goal';

/** What a search may do and what it looks for. */
export interface SearchScope {
  /** Instances that are never performed. */
  forbidden: Bits;
  /** The goal is about finished enactments. Blockers then matter, because they can end one. */
  finished: boolean;
  /** Joint steps are left out. */
  oneAtATime?: boolean;
}

export class Slice {
  private readonly memberSet: StampSet;
  private readonly possible: StampSet;
  private readonly groups: StampSet;
  private readonly pending: Int32Array;
  /** For each possible gate, the child that made it so. */
  private readonly cause: Int32Array;
  private readonly keyBits: Bits;
  private readonly parents: Edges;
  /** What a node's truth depends on, last first. `~group` stands for the blockers in that group. */
  private readonly influences: Edges;
  /** The first `memberCount` are the members. These buffers are kept, because each node of a search fills them anew. */
  private readonly nodes: Int32Array;
  /** The first `feasibleCount` are the feasible members. After them come the other possible ones. */
  private readonly queue: Int32Array;
  private readonly stack: number[] = [];
  private memberCount = 0;
  private feasibleCount = 0;
  private possibleCount = 0;
  private junctions: number[] = [];

  constructor(readonly run: Run) {
    const { parents, children, size, conflicts, outrankedOn } = run.model;
    const count = parents.length;
    this.memberSet = new StampSet(count);
    this.possible = new StampSet(count);
    this.groups = new StampSet(conflicts.groups.length);
    this.pending = new Int32Array(count);
    this.cause = new Int32Array(count);
    this.keyBits = emptyBits(count);
    this.nodes = new Int32Array(count);
    this.queue = new Int32Array(count);
    this.parents = flatEdges(parents);
    this.influences = flatEdges(
      children.map((needs, node) => {
        if (node >= size || conflicts.blockerGroups[node].length === 0) return needs.toReversed();
        // Whoever binds a ranked name ends dominance on it, and so can open a joint step.
        const ranked = conflicts.mayBeOnCycle(node) ? outrankedOn[node].map((rankedName) => rankedName.node) : [];
        // An optional instance need not be blocked for the enactment to end.
        const blockers = run.model.isOptional(node) ? [] : conflicts.blockerGroups[node].map((group) => ~group);
        return ranked.concat(blockers, needs.toReversed());
      }),
    );
  }

  /** The feasible members, nearest to the first open part of the goal first. The next analysis overwrites it. */
  get feasible(): Int32Array {
    return this.queue.subarray(0, this.feasibleCount);
  }

  /** Decides the conjunction of the goals, or else slices the model to what can. */
  analyse(goals: Goal[], scope: SearchScope): Truth {
    const all = junction('all', goals);
    const early = evaluate(all, this.soFar);
    if (early !== 'open') return early;
    const roots = residueOf(goals, this.soFar).nodes;
    this.relax(roots, scope);
    const truth = evaluate(all, this.atBest);
    if (truth !== 'open') return truth;
    const residue = residueOf(goals, this.atBest);
    this.junctions = residue.junctions;
    const nothingDrops =
      this.possibleCount === this.memberCount && residue.nodes.length === roots.filter((root) => this.has(root)).length;
    if (!nothingDrops) this.walkBack(residue.nodes, scope, true);
    return 'open';
  }

  /** The truth of a node by the state alone. */
  readonly soFar = (node: number): Truth => this.run.isTrue(node) || 'open';

  /** The truth of a node after `relax`: false where it cannot come true any more. */
  readonly atBest = (node: number): Truth => this.run.isTrue(node) || (this.possible.has(node) && 'open');

  members(): number[] {
    return [...this.nodes.subarray(0, this.memberCount)];
  }

  has(node: number): boolean {
    return this.memberSet.has(node);
  }

  /** Finds what could come true among `roots` and all they depend on, if nothing were blocked from now on. */
  relax(roots: number[], scope: SearchScope): void {
    const {
      nodes,
      queue,
      pending,
      possible,
      memberSet,
      cause,
      parents: { starts, targets },
      run: { missing },
    } = this;
    this.walkBack(roots, scope, false);
    for (let index = 0; index < this.memberCount; index++) pending[nodes[index]] = missing[nodes[index]];
    possible.clear();
    let end = this.feasibleCount;
    for (let next = 0; next < end; next++) {
      const node = queue[next];
      possible.add(node);
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        const parent = targets[edge];
        if (!memberSet.has(parent) || --pending[parent] !== 0) continue;
        cause[parent] = node;
        queue[end++] = parent;
      }
    }
    this.possibleCount = end;
  }

  /** After `relax`: instances that would make the possible `roots` true if none of them blocked another. */
  relaxedPlan(roots: readonly number[]): number[] {
    const { size, children } = this.run.model;
    const nodes = new Set(roots);
    const plan: number[] = [];
    for (const node of nodes) {
      if (this.run.isTrue(node)) continue;
      if (node < size) plan.push(node);
      if (this.run.model.isChoice(node)) nodes.add(this.cause[node]);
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
    for (let index = 0; index < this.memberCount; index++) setBit(this.keyBits, this.nodes[index]);
    return bitsKey(this.keyBits) + [...new Set(this.junctions)].sort((a, b) => a - b).join();
  }

  private walkBack(roots: number[], { forbidden, finished }: SearchScope, possibleOnly: boolean): void {
    const {
      run,
      memberSet,
      possible,
      groups,
      nodes,
      queue,
      stack,
      influences: { starts, targets },
    } = this;
    const { size, conflicts } = run.model;
    let top = 0;
    let count = 0;
    for (let index = roots.length - 1; index >= 0; index--) stack[top++] = roots[index];
    memberSet.clear();
    groups.clear();
    this.feasibleCount = 0;
    while (top > 0) {
      const node = stack[--top];
      if (node < size ? !run.isOpen(node) || hasBit(forbidden, node) : run.isTrue(node)) continue;
      if ((possibleOnly && !possible.has(node)) || !memberSet.add(node)) continue;
      nodes[count++] = node;
      if (node < size && run.attemptable(node)) queue[this.feasibleCount++] = node;
      for (let edge = starts[node]; edge < starts[node + 1]; edge++) {
        const target = targets[edge];
        if (target >= 0) stack[top++] = target;
        else if (finished && groups.add(~target))
          for (const blocker of conflicts.groups[~target]) stack[top++] = blocker;
      }
    }
    this.memberCount = count;
  }
}
