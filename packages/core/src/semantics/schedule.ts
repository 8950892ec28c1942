// Whether a given set of instances is a reachable state.
//
// With the set fixed there is nothing to search. Performing an instance only binds more, which can
// only help the others, unless it blocks one of them. So each goes as soon as it blocks nothing that
// is still to come, and instances that block each other in a cycle go in one step.
import { addTo } from '../util/collections';
import type { Run } from './run';

/** Steps that lead from the run's state through exactly `ids`, if any do. Leaves the run as it was. */
export function schedule(run: Run, ids: readonly number[], oneAtATime = false): number[][] | undefined {
  const depth = run.steps.length;
  const steps = performInOrder(run, ids, oneAtATime).size === 0 ? run.steps.slice(depth) : undefined;
  run.undoTo(depth);
  return steps;
}

/** Performs as many of `ids` as can go without blocking another, in their order where that is free. Returns the rest. */
export function performInOrder(run: Run, ids: readonly number[], oneAtATime = false): Set<number> {
  const remaining = new Set(ids);
  const victims = new Map<number, number[]>();
  const blockers = new Map<number, number[]>();
  for (const id of ids) {
    for (const victim of run.model.conflicts.victims(id)) {
      if (!remaining.has(victim)) continue;
      addTo(victims, id, victim);
      addTo(blockers, victim, id);
    }
  }
  const victimsToCome = (id: number): number[] => victims.get(id)?.filter((victim) => remaining.has(victim)) ?? [];
  // Those whose turn has passed get another as soon as a step may have freed them.
  const passedOver = new Set<number>();
  const retries: number[] = [];
  const perform = (step: number[]): void => {
    const freed: number[] = [];
    run.perform(step, freed);
    for (const id of step) {
      remaining.delete(id);
      for (const blocker of blockers.get(id) ?? []) freed.push(blocker);
    }
    for (const id of freed.reverse()) if (passedOver.has(id)) retries.push(id);
  };
  for (let next = 0; remaining.size > 0;) {
    const id = retries.pop() ?? ids.at(next++);
    if (id === undefined) {
      const step = oneAtATime ? undefined : jointStep(run, remaining, victimsToCome);
      if (!step) break;
      perform(step);
    } else if (remaining.has(id) && run.feasible(id) && victimsToCome(id).length === 0) perform([id]);
    else passedOver.add(id);
  }
  return remaining;
}

/** Some instance with all that it blocks, directly or not, where those can share a step. */
function jointStep(run: Run, remaining: Set<number>, victimsToCome: (id: number) => number[]): number[] | undefined {
  for (const seed of remaining) {
    const closure = new Set([seed]);
    for (const id of closure) if (run.feasible(id)) for (const victim of victimsToCome(id)) closure.add(victim);
    const step = [...closure].sort((a, b) => a - b);
    if (run.jointlyFeasible(step)) return step;
  }
  return undefined;
}
