// The reduced tableau for no property in particular: a tree with every way that an enactment can end.
// A node runs from one fork to the next, so that a long stretch with no choice in it is one node.
import type { Protocol, Steps } from '../protocol';
import { Budget, type Limits, withinLimits } from '../search/budget';
import { jointSteps } from '../search/joint-steps';
import { persistentSet } from '../search/persistent';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { bestOf } from '../util/collections';

export type Ending = 'complete' | 'unsafe' | 'stuck';

export interface Branch {
  /** A choice, and all that follows it with no further choice. */
  steps: Steps;
  /** Undefined where it forks again. */
  ending?: Ending;
}

export interface Fork {
  branches: Branch[];
  /** There are more branches than are listed. */
  clipped: boolean;
}

export interface Census extends Record<Ending, number> {
  nodes: number;
  /** False where the tree is too large to count. The figures are then lower bounds. */
  exact: boolean;
}

const MAX_BRANCHES = 200;
const MAX_KEYS_TRIED = 8;
const MAX_NODES = 20_000;

/** The branches below a node. With no `path`, the one branch is the root. */
export function forkAt(protocol: Protocol, bindings: Bindings, path: Steps | undefined, limits: Limits): Fork {
  const budget = new Budget(limits);
  const branches: Branch[] = [];
  const whole = withinLimits(() => {
    const run = new Run(new Model(protocol, bindings, budget));
    if (path && (run.replay(path) < path.length || endingOf(run))) return true;
    const depth = run.steps.length;
    for (const step of path ? choices(run, budget) : [[]]) {
      if (branches.length === MAX_BRANCHES) return false;
      const ending = advance(run, step, budget);
      branches.push({ steps: run.model.stepsOf(run.steps.slice(depth)), ending });
      run.undoTo(depth);
    }
    return true;
  });
  return { branches, clipped: whole !== true };
}

export function census(protocol: Protocol, bindings: Bindings, limits: Limits): Census {
  const budget = new Budget(limits);
  budget.nodeCap = MAX_NODES;
  const counts = { complete: 0, unsafe: 0, stuck: 0 };
  const outcome = withinLimits(() => {
    for (const ending of leaves(new Run(new Model(protocol, bindings, budget)), budget)) counts[ending]++;
  });
  return { ...counts, nodes: Math.min(budget.nodes, MAX_NODES), exact: outcome === undefined };
}

/** Depth first. At each yield the run is at that leaf. */
export function* leaves(run: Run, budget: Budget): Generator<Ending> {
  const forks: { depth: number; steps: Iterator<number[]> }[] = [{ depth: 0, steps: [[]].values() }];
  for (let fork = forks.at(-1); fork; fork = forks.at(-1)) {
    run.undoTo(fork.depth);
    const next = fork.steps.next();
    if (next.done) {
      forks.pop();
      continue;
    }
    budget.countNode();
    const ending = advance(run, next.value, budget);
    if (ending) yield ending;
    else forks.push({ depth: run.steps.length, steps: choices(run, budget) });
  }
}

/** A broken `nono` ends a branch, though more may be feasible. */
export function endingOf(run: Run): Ending | undefined {
  if (run.brokenPairs().length > 0) return 'unsafe';
  if (run.allFeasible().length > 0) return undefined;
  return run.isComplete() ? 'complete' : 'stuck';
}

/** Performs a step, and then each that is the only choice. */
function advance(run: Run, first: number[], budget: Budget): Ending | undefined {
  if (first.length > 0) run.perform(first);
  if (first.some((a) => first.some((b) => run.model.conflicts.nono(a, b)))) return 'unsafe';
  for (;;) {
    budget.tick();
    const queue = run.allFeasible();
    for (const id of queue) if (run.feasible(id) && isHarmless(run, id)) run.perform([id], queue);
    const rivals = rivalsAt(run);
    if (rivals.length === 0) return run.isComplete() ? 'complete' : 'stuck';
    if (rivals.length > 1) return undefined;
    run.perform(rivals);
  }
}

function isHarmless(run: Run, id: number): boolean {
  const { conflicts } = run.model;
  return (
    !conflicts.victims(id).some((other) => run.isOpen(other)) &&
    !conflicts.blockers(id).some((other) => run.isOpen(other))
  );
}

function* choices(run: Run, budget: Budget): Generator<number[]> {
  const rivals = rivalsAt(run);
  for (const id of rivals) yield [id];
  yield* jointSteps(run, rivals, budget);
}

/**
 * The feasible members of a persistent set around one feasible instance and its blockers. Every finished
 * enactment performs one of those, and so can be reordered to start with a step of members.
 */
function rivalsAt(run: Run): number[] {
  const open = (node: number): boolean => (node < run.model.size ? run.isOpen(node) : !run.isTrue(node));
  const sets = run
    .allFeasible()
    .slice(0, MAX_KEYS_TRIED)
    .map((key) => persistentSet(run, [key, ...run.model.conflicts.blockers(key).filter(open)], open).feasible);
  return sets.length === 0 ? [] : bestOf(sets, ({ length }) => -length).sort((a, b) => a - b);
}
