// Verified repairs: try small edits, keep those that the verifier passes, and rank them by the outcomes they keep.
import { leaves } from '../explore/tableau';
import type { Protocol } from '../protocol';
import { Budget, DEFAULT_LIMITS, withinLimits } from '../search/budget';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { schedule } from '../semantics/schedule';
import { find } from '../verify/find';
import { subjectOf, type UnmetClause, type UnsafePair, type Verification, violationsOf } from '../verify/verification';
import { verify } from '../verify/verify';
import { candidatesFor } from './candidates';
import { applyChange, type Change } from './change';

export interface Repair {
  change: Change;
  /** Of the safe ways in which an enactment could end, how many are still reachable. */
  outcomesKept: number;
  /** How many of those are still reachable by the same steps. It breaks a tie. */
  waysKept: number;
}

export function bestFirst(a: Repair, b: Repair): number {
  return b.outcomesKept - a.outcomesKept || b.waysKept - a.waysKept;
}

const MAX_OUTCOME_NODES = 500;

/**
 * Each repair removes the violation, adds none, and leaves no further action dead. The best of each kind come
 * first, by the outcomes that they keep, so that the first few are different ideas.
 */
export function repairs(
  protocol: Protocol,
  before: Verification,
  violation: UnsafePair | UnmetClause,
  seconds: number,
): Repair[] {
  const clock = new Budget({ ...DEFAULT_LIMITS, seconds });
  const left = (): number => Math.min(seconds / 2, seconds - clock.elapsedMs / 1000);
  const model = new Model(protocol);
  const outcomes = safeOutcomes(model, seconds / 5);
  const tolerated = new Set(
    violationsOf(before)
      .map(subjectOf)
      .filter((subject) => subject !== subjectOf(violation)),
  );
  const dead = new Set(before.deadActions.map(({ action }) => action));
  const passes = (changed: Protocol): boolean => {
    const after = verify(changed, { seconds: left() });
    return (
      !after.stoppedBy &&
      after.deadActionsComplete &&
      violationsOf(after).every((other) => tolerated.has(subjectOf(other))) &&
      after.deadActions.every(({ action }) => dead.has(action))
    );
  };
  // Widening by what always happens would make the clause say nothing.
  const meaningful = (change: Change): boolean =>
    change.kind !== 'widen' ||
    find(protocol, { not: change.name }, { ...DEFAULT_LIMITS, seconds: left() }).result === 'found';
  const kinds = candidatesFor(model, violation);
  const found: Repair[][] = kinds.map(() => []);
  for (let round = 0; !clock.expired && kinds.some(({ length }) => round < length); round++) {
    for (const [kind, changes] of kinds.entries()) {
      const changed = round < changes.length && !clock.expired && applyChange(protocol, changes[round]);
      if (!changed || !passes(changed) || !meaningful(changes[round])) continue;
      found[kind].push({ change: changes[round], ...keptOf(outcomes, new Run(new Model(changed))) });
    }
  }
  for (const list of found) list.sort(bestFirst);
  return [
    ...found.flatMap((list) => list.slice(0, 1)).sort(bestFirst),
    ...found.flatMap((list) => list.slice(1)).sort(bestFirst),
  ];
}

function keptOf(outcomes: number[][][], run: Run): Omit<Repair, 'change'> {
  const replays = (steps: number[][]): boolean => {
    const whole = run.replay(run.model.stepsOf(steps)) === steps.length;
    run.undoTo(0);
    return whole;
  };
  return {
    outcomesKept: outcomes.filter((steps) => schedule(run, steps.flat())).length,
    waysKept: outcomes.filter(replays).length,
  };
}

/** One enactment for each set of instances with which a safe one ends, or a sample of those. */
function safeOutcomes(model: Model, seconds: number): number[][][] {
  const run = new Run(model);
  const budget = new Budget({ ...DEFAULT_LIMITS, seconds });
  budget.nodeCap = Math.min(MAX_OUTCOME_NODES, 20_000 / model.size);
  const outcomes = new Map<string, number[][]>();
  withinLimits(() => {
    for (const ending of leaves(run, budget)) {
      if (ending !== 'unsafe')
        outcomes.set(
          run.steps
            .flat()
            .sort((a, b) => a - b)
            .join(),
          run.steps.slice(),
        );
    }
  });
  return [...outcomes.values()];
}
