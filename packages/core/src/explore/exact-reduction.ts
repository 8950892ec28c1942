// The exact reduction of the tableau. It keeps each way in which an enactment can end.
import type { Budget } from '../budget';
import { jointSteps } from '../search/joint-steps';
import { persistentSet } from '../search/persistent';
import { StartedBindings } from '../semantics/bindings';
import type { Run } from '../semantics/run';
import { bestOf } from '../util/collections';

const MAX_SEEDS_TRIED = 8;

/** Performs each step that is the only one, up to the next fork or the end. */
export function performForcedSteps(run: Run, budget: Budget): void {
  for (;;) {
    budget.tick();
    performHarmless(run);
    if (run.isFinished()) return;
    const rivals = rivalsAt(run);
    if (rivals.length > 1) return;
    run.perform(rivals);
  }
}

/** The steps from a fork. */
export function* exactSteps(run: Run, budget: Budget): Generator<number[]> {
  const rivals = run.isFinished() ? run.allFeasible() : rivalsAt(run);
  yield* rivals.map((id) => [id]);
  yield* jointSteps(run, rivals, budget);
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
