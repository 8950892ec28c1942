// The reduced tableau for no property in particular: a tree with every way that an enactment can end, but for the
// numbering of its bindings. A node runs from one fork to the next, so that a long stretch with no choice is one node.
import type { Protocol, Steps } from '../protocol';
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import { jointSteps } from '../search/joint-steps';
import { persistentSet } from '../search/persistent';
import { StartedBindings } from '../semantics/bindings';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { bestOf } from '../util/collections';

export type Ending = 'complete' | 'unsafe' | 'stuck';

export interface Branch {
  /** A choice, and all that follows it with no further choice. Empty for the choice to end here. */
  steps: Steps;
  /** Undefined where it forks again. */
  ending?: Ending;
  /** Where it forks again: a flaw on some branch below it, or 'unknown' where a limit has ended the search for one. */
  flawBelow?: Exclude<Ending, 'complete'> | 'unknown';
}

export interface Fork {
  branches: Branch[];
  /** There are more branches than are listed. */
  clipped: boolean;
}

/** The size of the whole tree, and its leaves by their ending. */
export interface TreeCounts extends Record<Ending, number> {
  nodes: number;
  /** False where the tree is too large to count. The figures are then lower bounds. */
  exact: boolean;
}

/** A step, or the end of a finished enactment that could have gone on with a further binding or an optional action. */
type Continuation = number[] | 'end';

const MAX_BRANCHES = 200;
const MAX_SEEDS_TRIED = 8;
const MAX_NODES = 20_000;

/** For the search below all branches of one fork. */
const MAX_NODES_BELOW = 5000;

/**
 * The branches below a node. With no `path`, the one branch is the root. `isSound` says that the protocol is known to be
 * safe and live with these bindings.
 */
export function forkAt(
  protocol: Protocol,
  bindings: Bindings,
  path: Steps | undefined,
  limits: Limits,
  isSound = false,
): Fork {
  const budget = new Budget(limits);
  const below = new Budget({ ...limits, seconds: limits.seconds / 2 });
  below.nodeCap = MAX_NODES_BELOW;
  const branches: Branch[] = [];
  const isWhole = withinLimits(() => {
    const run = new Run(new Model(protocol, bindings, budget));
    if (path && (run.replay(path) < path.length || run.brokenPairs().length > 0)) return true;
    const depth = run.steps.length;
    for (const choice of path ? movesAt(run, budget) : [[]]) {
      if (branches.length === MAX_BRANCHES) return false;
      const ending = advance(run, choice, budget);
      const steps = run.model.stepsOf(run.steps.slice(depth));
      branches.push({ steps, ending, flawBelow: ending || isSound ? undefined : findFlawBelow(run, below) });
      run.undoTo(depth);
    }
    return true;
  });
  return { branches, clipped: isWhole !== true };
}

function findFlawBelow(run: Run, budget: Budget): Branch['flawBelow'] {
  const flaw = withinLimits(() => {
    for (const ending of leaves(run, budget)) if (ending !== 'complete') return ending;
    return undefined;
  });
  return flaw instanceof LimitReached ? 'unknown' : flaw;
}

export function countTree(protocol: Protocol, bindings: Bindings, limits: Limits): TreeCounts {
  const budget = new Budget(limits);
  budget.nodeCap = MAX_NODES;
  const counts = { complete: 0, unsafe: 0, stuck: 0 };
  const result = withinLimits(() => {
    for (const ending of leaves(new Run(new Model(protocol, bindings, budget)), budget)) counts[ending]++;
  });
  return { ...counts, nodes: Math.min(budget.nodes, MAX_NODES), exact: result === undefined };
}

/** Those below the run's state, depth first. At each yield the run is at that leaf. */
export function* leaves(run: Run, budget: Budget): Generator<Ending> {
  const forks: { depth: number; choices: Iterator<Continuation> }[] = [
    { depth: run.steps.length, choices: [[]].values() },
  ];
  for (let fork = forks.at(-1); fork; fork = forks.at(-1)) {
    run.undoTo(fork.depth);
    const next = fork.choices.next();
    if (next.done) {
      forks.pop();
      continue;
    }
    budget.countNode();
    const ending = advance(run, next.value, budget);
    if (ending) yield ending;
    else forks.push({ depth: run.steps.length, choices: movesAt(run, budget) });
  }
}

/** A broken `nono` ends a branch, though more may be feasible. */
export function endingOf(run: Run): Ending | undefined {
  if (run.brokenPairs().length > 0) return 'unsafe';
  if (!run.isFinished()) return undefined;
  return run.isComplete() ? 'complete' : 'stuck';
}

/** Takes a choice, and then each step that is the only one. */
function advance(run: Run, choice: Continuation, budget: Budget): Ending | undefined {
  if (choice === 'end') return endingOf(run);
  if (choice.length > 0) run.perform(choice);
  if (choice.some((a) => choice.some((b) => run.model.conflicts.nono(a, b)))) return 'unsafe';
  for (;;) {
    budget.tick();
    performHarmless(run);
    if (run.isFinished()) return run.allFeasible().length > 0 ? undefined : endingOf(run);
    const rivals = rivalsAt(run);
    if (rivals.length > 1) return undefined;
    run.perform(rivals);
  }
}

/** Performs what must happen in any case, and neither blocks nor can be blocked. */
function performHarmless(run: Run): void {
  const { conflicts, instances } = run.model;
  const isOpen = (id: number): boolean => run.isOpen(id);
  const isObliged = (id: number): boolean => {
    if (run.model.isOptional(id)) return false;
    if (instances[id].keys.length === 0) return true;
    const started = new StartedBindings(run.model, run.steps.flat());
    return started.keyRestartedBy(id) === undefined && started.startsInOrder([id]);
  };
  const queue = run.allFeasible();
  for (const id of queue) {
    const isHarmless = run.feasible(id) && !conflicts.victims(id).some(isOpen) && !conflicts.blockers(id).some(isOpen);
    if (isHarmless && isObliged(id)) run.perform([id], queue);
  }
}

function* movesAt(run: Run, budget: Budget): Generator<Continuation> {
  const isFinished = run.isFinished();
  const rivals = isFinished ? run.allFeasible() : rivalsAt(run);
  const started = new StartedBindings(run.model, run.steps.flat());
  if (isFinished && rivals.length > 0) yield 'end';
  for (const id of rivals) if (started.startsInOrder([id])) yield [id];
  for (const step of jointSteps(run, rivals, budget)) if (started.startsInOrder(step)) yield step;
}

/**
 * The feasible members of a persistent set around one obliged instance and its blockers. Every finished
 * enactment performs one of those, and so can be reordered to start with a step of members.
 */
function rivalsAt(run: Run): number[] {
  const { model } = run;
  const isOpen = (node: number): boolean => (node < model.size ? run.isOpen(node) : !run.isTrue(node));
  const started = new StartedBindings(model, run.steps.flat());
  const around = (seeds: number[]): number[] => {
    const { nodes, feasible } = persistentSet(run, seeds, isOpen);
    // A step that skips a number is left out, so the same action under the next free number must be in.
    const skipping = feasible.filter((id) => !started.startsInOrder([id]));
    const twins = skipping.flatMap((id) => model.instancesOf(model.nameOf(id)));
    const lacking = twins.filter((id) => run.feasible(id) && !nodes.has(id));
    return lacking.length > 0 ? around([...nodes, ...lacking]) : feasible;
  };
  const seeds = run
    .allObliged()
    .filter((id) => started.startsInOrder([id]))
    .slice(0, MAX_SEEDS_TRIED);
  // Nothing has happened yet, and each first action is optional.
  if (seeds.length === 0) return run.allFeasible();
  const sets = seeds.map((seed) => around([seed, ...model.conflicts.blockers(seed).filter(isOpen)]));
  return bestOf(sets, ({ length }) => -length).sort((a, b) => a - b);
}
