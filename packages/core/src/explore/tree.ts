// The tableau for no property in particular: a tree of enactments, in which bindings are numbered in the order of their
// first use. It is walked one branch at a time. A branch of the exact tableau runs from one fork to the next, so that a
// long stretch with no choice is one row of the explorer. A branch of the other two is a single step.
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import type { Protocol, Steps } from '../protocol';
import { StartedBindings } from '../semantics/bindings';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { exactSteps, performForcedSteps } from './exact-reduction';
import { type Hampering, hamperingAt, paperSteps } from './paper-reduction';

export type Ending = 'complete' | 'unsafe' | 'stuck';

/** 'none' has each jointly feasible set, 'paper' has Colors ∪ Concs, and 'exact' has each way to end. */
export type Reduction = 'exact' | 'paper' | 'none';

/** Which tableau of a protocol is meant. */
export interface TreeOptions {
  bindings: Bindings;
  /** By default 'exact'. */
  reduction?: Reduction;
}

export interface TreeTask extends TreeOptions {
  protocol: Protocol;
  limits: Limits;
}

export interface Branch {
  /** A choice, and in the exact tableau all that follows it with no further choice. Empty for the choice to end here. */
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

/** A step, or the end of a finished enactment that could have gone on with a further binding or an optional action. */
type Continuation = number[] | 'end';

const STEPS: Record<Reduction, (run: Run, budget: Budget) => Iterable<number[]>> = {
  exact: exactSteps,
  paper: paperSteps,
  none: (run) => jointlyFeasibleSets(run, run.allFeasible()),
};
const MAX_BRANCHES = 200;
/** For the search below all branches of one fork. */
const MAX_NODES_BELOW = 5000;

/**
 * The branches below a node. With no `path`, the one branch is the root. `isSound` says that the protocol is known to be
 * safe and live with these bindings.
 */
export function forkAt(task: TreeTask & { path?: Steps; isSound?: boolean }): Fork {
  const { protocol, bindings, reduction = 'exact', path, limits, isSound } = task;
  const budget = new Budget(limits);
  const below = new Budget({ ...limits, seconds: limits.seconds / 2 });
  below.nodeCap = MAX_NODES_BELOW;
  const branches: Branch[] = [];
  const isWhole = withinLimits(() => {
    const run = new Run(new Model(protocol, bindings, budget));
    if (path && (run.replay(path) < path.length || isCutOff(run, reduction))) return true;
    const depth = run.steps.length;
    for (const choice of path ? choicesAt(run, reduction, budget) : [[]]) {
      if (branches.length === MAX_BRANCHES) return false;
      const ending = advance(run, choice, reduction, budget);
      const steps = run.model.stepsOf(run.steps.slice(depth));
      branches.push({ steps, ending, flawBelow: ending || isSound ? undefined : findFlawBelow(run, reduction, below) });
      run.undoTo(depth);
    }
    return true;
  });
  return { branches, clipped: isWhole !== true };
}

/** Why the node at the end of `path` has its children in the paper's tableau. Undefined past a limit. */
export function hamperingAfter({
  protocol,
  bindings,
  path,
  limits,
}: TreeTask & { path: Steps }): Hampering | undefined {
  const budget = new Budget(limits);
  const hampering = withinLimits(() => {
    const run = new Run(new Model(protocol, bindings, budget));
    run.replay(path);
    return hamperingAt(run, budget);
  });
  return hampering instanceof LimitReached ? undefined : hampering;
}

/**
 * The branches below the run's state, depth first. At each yield the run is at the end of one, which started after
 * `depth` steps.
 */
export function* walk(run: Run, reduction: Reduction, budget: Budget): Generator<{ depth: number; ending?: Ending }> {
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
    const ending = advance(run, next.value, reduction, budget);
    yield { depth: fork.depth, ending };
    if (!ending) forks.push({ depth: run.steps.length, choices: choicesAt(run, reduction, budget) });
  }
}

/** The endings below the run's state. At each yield the run is at that leaf. */
export function* leaves(run: Run, budget: Budget, reduction: Reduction = 'exact'): Generator<Ending> {
  for (const { ending } of walk(run, reduction, budget)) if (ending) yield ending;
}

/** An enactment with a broken `nono` is unsafe, though more may be feasible. */
export function endingOf(run: Run): Ending | undefined {
  if (run.brokenPairs().length > 0) return 'unsafe';
  if (!run.isFinished()) return undefined;
  return run.isComplete() ? 'complete' : 'stuck';
}

function findFlawBelow(run: Run, reduction: Reduction, budget: Budget): Branch['flawBelow'] {
  const flaw = withinLimits(() => {
    for (const ending of leaves(run, budget, reduction)) if (ending !== 'complete') return ending;
    return undefined;
  });
  return flaw instanceof LimitReached ? 'unknown' : flaw;
}

/** Takes a choice, up to the end of its branch. Returns the ending where that is a leaf. */
function advance(run: Run, choice: Continuation, reduction: Reduction, budget: Budget): Ending | undefined {
  if (choice === 'end') return endingOf(run);
  if (choice.length > 0) run.perform(choice);
  if (isCutOff(run, reduction)) return 'unsafe';
  if (reduction === 'exact') performForcedSteps(run, budget);
  return run.allFeasible().length > 0 ? undefined : endingOf(run);
}

/** Only the exact tableau ends a branch as soon as it is unsafe. */
function isCutOff(run: Run, reduction: Reduction): boolean {
  const last = run.steps.at(-1) ?? [];
  return reduction === 'exact' && last.some((a) => last.some((b) => run.model.conflicts.nono(a, b)));
}

function* choicesAt(run: Run, reduction: Reduction, budget: Budget): Generator<Continuation> {
  const started = new StartedBindings(run.model, run.steps.flat());
  if (run.isFinished() && run.allFeasible().length > 0) yield 'end';
  for (const step of STEPS[reduction](run, budget)) {
    budget.tick();
    if (started.startsInOrder(step)) yield step;
  }
}

/** Each non-empty set of the candidates that can be a step. The run must be in the same state at each resumption. */
function* jointlyFeasibleSets(run: Run, candidates: number[]): Generator<number[]> {
  for (const [index, first] of candidates.entries()) {
    yield [first];
    const companions = candidates.slice(index + 1).filter((other) => run.together(first, other));
    for (const rest of jointlyFeasibleSets(run, companions)) yield [first, ...rest];
  }
}
