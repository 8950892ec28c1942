// Persistent sets: the paper's `hampers`, closed so that branching inside one set loses nothing.
//
// No instance outside the set can enable a member or end its dominance, and no feasible member blocks
// an instance outside it. So any enactment that performs a member can be reordered to do that first.
import type { Run } from '../semantics/run';

export interface PersistentSet {
  nodes: Set<number>;
  /** The members that are feasible now, in the order found. */
  feasible: number[];
}

/** The least persistent set around `seeds`, among the nodes that `matters` accepts. */
export function persistentSet(run: Run, seeds: readonly number[], matters: (node: number) => boolean): PersistentSet {
  const { size, children, conflicts, outrankedOn } = run.model;
  const nodes = new Set(seeds);
  const feasible: number[] = [];
  const add = (node: number): void => {
    if (matters(node)) nodes.add(node);
  };
  for (const node of nodes) {
    if (node < size && run.attemptable(node)) {
      feasible.push(node);
      conflicts.victims(node).forEach(add);
      if (conflicts.mayBeOnCycle(node)) for (const rankedName of outrankedOn[node]) add(rankedName.node);
    } else if (run.model.isChoice(node)) {
      children[node].forEach(add);
    } else {
      // One unmet need is enough to hold an "and" back. One that is in the set already costs nothing.
      const unmet = children[node].filter((child) => !run.isTrue(child));
      if (unmet.length > 0 && !unmet.some((child) => nodes.has(child))) add(unmet[0]);
    }
  }
  return { nodes, feasible };
}

/** A set around `seed`, or a smaller one inside it. Staying near the seed lets states merge. */
export function smallPersistentSet(run: Run, seed: number, matters: (node: number) => boolean): PersistentSet {
  let best = persistentSet(run, [seed], matters);
  while (best.feasible.length > 1) {
    const inner = persistentSet(run, best.feasible.slice(-1), matters);
    if (inner.feasible.length >= best.feasible.length) break;
    best = inner;
  }
  return best;
}
