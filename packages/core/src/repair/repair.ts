// Verified repairs: try small edits, keep those that the verifier passes, and rank them by what they cost.
import { Traps } from '../explain/traps';
import { runStages } from '../pipeline';
import type { Protocol } from '../protocol';
import { Budget, type Limits } from '../budget';
import { Model } from '../semantics/model';
import { groupBy } from '../util/collections';
import { isFailure } from '../util/failure';
import { find } from '../verify/find';
import { isSafeAndLive, subjectOf, type Verification, type Violation, violationsOf } from '../verify/verification';
import { verify } from '../verify/verify';
import { candidatesFor } from './candidates';
import { applyChange, type Change, optionsOf } from './change';
import { type Cost, costOf, goodOutcomes } from './costs';

export interface Repair extends Cost {
  change: Change;
  /** It sets two roles against each other, which often takes a handshake. This only ranks it until it is compiled. */
  spansRoles: boolean;
  /**
   * The actions that must ask for a grant with this change, and not without it. Undefined where the changed protocol has
   * not been compiled, or still has a flaw, so that its BSPL gets no handshakes.
   */
  handshakes?: string[];
}

export interface RepairSearch {
  /** In the order in which they were found. */
  found: Repair[];
  /** How many candidates have been judged. */
  tried: number;
  isFinished: boolean;
}

export interface RepairTask {
  protocol: Protocol;
  verification: Verification;
  violation: Violation;
  limits: Limits;
  /** A search on the same input that ran out of time. This one goes on from there. */
  earlier?: RepairSearch;
}

/** A repair that loses this much more of the outcomes than the best one does is not offered. */
const MAX_EXTRA_LOSS = 1 / 3;

/** Only the best few are offered, and so only those are compiled. */
const MAX_COMPILED = 4;
const SHARE_FOR_COMPILING = 0.4;

/**
 * Each repair removes the violation and adds none, so every requirement that held still does. It leaves no further
 * action dead, and leaves `what` its meaning.
 */
export function searchRepairs(task: RepairTask): RepairSearch {
  const { protocol, verification, limits } = task;
  const clock = new Budget(limits);
  const search = tryCandidates({ ...task, limits: { ...limits, seconds: (1 - SHARE_FOR_COMPILING) * limits.seconds } });
  const askersIn = (version: Protocol, known?: Verification): string[] | undefined => {
    const job = {
      protocol: version,
      limits: { ...limits, seconds: limits.seconds - clock.elapsedMs / 1000 },
      wantsBspl: true,
    };
    const { compilation } = runStages(job, { verification: known });
    const isSound = compilation && !isFailure(compilation) && compilation.flaw === undefined;
    return isSound ? compilation.handshakes.flatMap(({ actions }) => actions) : undefined;
  };
  const before = isSafeAndLive(verification) ? askersIn(protocol, verification) : [];
  const best = rankRepairs(search.found).slice(0, MAX_COMPILED);
  const compiled = (repair: Repair): Repair => {
    if (!before || repair.handshakes || !best.includes(repair) || clock.expired) return repair;
    return {
      ...repair,
      handshakes: askersIn(applyChange(protocol, repair.change))?.filter((name) => !before.includes(name)),
    };
  };
  const found = search.found.map(compiled);
  return { ...search, found, isFinished: search.isFinished && !clock.expired };
}

function tryCandidates({ protocol, verification, violation, limits, earlier }: RepairTask): RepairSearch {
  const clock = new Budget(limits);
  const limitsLeft = (): Limits => ({
    ...limits,
    seconds: Math.min(limits.seconds / 2, limits.seconds - clock.elapsedMs / 1000),
  });
  const model = new Model(protocol);
  const outcomes = goodOutcomes(model, violation, limits.seconds / 5);
  const tolerated = new Set(violationsOf(verification).map(subjectOf));
  tolerated.delete(subjectOf(violation));
  const dead = new Set(verification.deadActions.map(({ action }) => action));
  const mends = (changed: Protocol): boolean => {
    const after = verify(changed, { ...limitsLeft(), quick: true });
    const addsNoViolation = violationsOf(after).every((other) => tolerated.has(subjectOf(other)));
    const killsNoAction = after.deadActionsComplete && after.deadActions.every(({ action }) => dead.has(action));
    return (
      !after.stoppedBy && addsNoViolation && killsNoAction && keepsRequirements(changed, after, tolerated, limitsLeft())
    );
  };

  const candidates = interleave(candidatesFor(model, violation));
  const found = [...(earlier?.found ?? [])];
  let tried = earlier?.tried ?? 0;
  for (; tried < candidates.length; tried++) {
    const change = candidates[tried];
    const changed = applyChange(protocol, change);
    const isRepair = mends(changed) && keepsGoal(protocol, changed, change, limitsLeft());
    if (isRepair)
      found.push({ change, spansRoles: spansRoles(model, change), ...costOf(changed, outcomes, limitsLeft()) });
    // A candidate that the clock has cut short is judged again next time.
    if (clock.expired) return { found, tried: tried + Number(isRepair), isFinished: false };
  }
  return { found, tried, isFinished: true };
}

/** The best of each kind come first, so that the first few are different ideas. Those much worse than the best go. */
export function rankRepairs(found: readonly Repair[]): Repair[] {
  const sorted = found.toSorted(cheapestFirst);
  const isMuchWorse = ({ outcomesLost, outcomes }: Repair): boolean => {
    const extra = outcomesLost - sorted[0].outcomesLost;
    return extra > 1 && extra > MAX_EXTRA_LOSS * outcomes;
  };
  const byKind = [
    ...groupBy(
      sorted.filter((repair) => !isMuchWorse(repair)),
      ({ change }) => change.kind,
    ).values(),
  ];
  return [...byKind.map(([best]) => best), ...byKind.flatMap((repairs) => repairs.slice(1)).sort(cheapestFirst)];
}

export function cheapestFirst(a: Repair, b: Repair): number {
  const needsHandshake = ({ handshakes, spansRoles }: Repair): number =>
    Number(handshakes ? handshakes.length > 0 : spansRoles);
  return a.outcomesLost - b.outcomesLost || a.ordersLost - b.ordersLost || needsHandshake(a) - needsHandshake(b);
}

/** Whether each requirement is proved to hold, except those whose subjects are `tolerated`. */
function keepsRequirements(
  changed: Protocol,
  verification: Verification,
  tolerated: Set<string>,
  limits: Limits,
): boolean {
  const results = runStages({ protocol: changed, limits }, { verification }).verification?.requirements ?? [];
  return results.every(
    (result) => tolerated.has(subjectOf(result)) || (result.verdict === 'holds' && !result.stoppedBy),
  );
}

/** The first of each list, then the second of each, and so on. */
function interleave<T>(lists: T[][]): T[] {
  const rounds = Math.max(0, ...lists.map(({ length }) => length));
  return Array.from({ length: rounds }, (_, round) => lists.flatMap((list) => list.slice(round, round + 1))).flat();
}

/** A clause must not be widened by what one of its options needs anyway, nor come to be met by any first action. */
function keepsGoal(protocol: Protocol, changed: Protocol, change: Change, limits: Limits): boolean {
  const vacuousIn = (version: Protocol): string => String(new Traps(new Model(version)).vacuousClauses());
  if (vacuousIn(changed) !== '' && vacuousIn(changed) !== vacuousIn(protocol)) return false;
  if (change.kind !== 'widen') return true;
  const options = optionsOf(protocol.what[change.clause]);
  return options.every((option) => find(protocol, { all: [option, { not: change.name }] }, limits).result === 'found');
}

function spansRoles(model: Model, change: Change): boolean {
  const differInRole = (...actions: string[]): boolean =>
    new Set(actions.map((name) => model.carriersOf(name)[0].role)).size > 1;
  if (change.kind === 'nogo') return differInRole(change.source, change.target);
  if (change.kind === 'sayso') return change.ranking.length > 1 && model.ranking(change.attribute).length < 2;
  return (change.kind === 'nono' || change.kind === 'tiebreak') && differInRole(...change.actions);
}
