// Chooses the groups that get a handshake: those whose own check fails or cannot finish, and those that would
// otherwise lose an outcome.
import type { CheckOptions, Fault } from './check/check';
import type { LostOutcome } from './check/source-side';
import type { Group } from './groups';
import type { Plan } from './plan';
import { CompileError } from './schema';
import { translate, type Translation } from './translation';

/** Why a group is coordinated. With neither a fault nor a lost outcome, it is too large to check. */
export interface Cause {
  fault?: Fault;
  lostOutcome?: LostOutcome;
  /** Nothing but this group can be at fault. */
  isCertain: boolean;
}

export interface Coordination {
  translation: Translation;
  causes: Map<Group, Cause>;
}

/** Each try to do without a handshake is a check of the whole. This bounds their sum, in messages. */
const MAX_MESSAGES_RETRIED = 60_000;

export function coordinate(plan: Plan, options: CheckOptions): Coordination {
  const attempt = (coordinated: Group[]): Translation | CompileError => {
    try {
      return translate(plan, { coordinated }, { ...options, stopAtFault: true });
    } catch (error) {
      // Delegation can need too many morphs where ask and grant do not.
      if (error instanceof CompileError) return error;
      throw error;
    }
  };
  const causes = new Map<Group, Cause>();
  const chosen = (): Group[] => plan.groups.filter((group) => causes.has(group));
  const direct = attempt([]);
  let best = direct;
  for (let blamed = blame(plan, best, causes); blamed.size > 0; blamed = blame(plan, best, causes)) {
    for (const [group, cause] of blamed) causes.set(group, cause);
    best = attempt(chosen());
  }
  if (best instanceof CompileError) throw best;

  const isAsGood = (other: Translation | CompileError, than: Translation): other is Translation =>
    !(other instanceof CompileError) &&
    isRight(plan, other) &&
    (other.check.finished || !than.check.finished) &&
    other.check.lostOutcomes.length <= than.check.lostOutcomes.length;
  if (isAsGood(direct, best)) return { translation: direct, causes: new Map() };
  let translation = best;
  let retried = 0;
  for (const [group, cause] of [...causes]) {
    const isNeeded = cause.isCertain && !(cause.lostOutcome && losesAnOutcome(translation, group));
    if (isNeeded || (retried += translation.bspl.schemas.length) > MAX_MESSAGES_RETRIED) continue;
    const rest = chosen().filter((other) => other !== group);
    const without = rest.length === 0 ? direct : attempt(rest);
    if (isAsGood(without, translation)) {
      translation = without;
      causes.delete(group);
    } else {
      causes.set(group, blame(plan, without, new Map()).get(group) ?? cause);
    }
  }
  return { translation, causes };
}

/** The check found no fault, and each group is covered by it or coordinated. */
export function isRight(plan: Plan, translation: Translation): boolean {
  return translation.check.faults.length === 0 && uncovered(plan, translation).length === 0;
}

function uncovered(plan: Plan, { check, scheme }: Translation): Group[] {
  if (check.finished) return [];
  const isCleared = ({ actions }: Group): boolean => actions.every(({ name }) => check.cleared.has(name));
  return plan.groups.filter((group) => !scheme.coordinated.includes(group) && !isCleared(group));
}

function actionsIn({ performed, omitted }: LostOutcome): string[] {
  return [...performed, ...omitted];
}

function losesAnOutcome({ check }: Translation, { actions }: Group): boolean {
  const involved = new Set(check.lostOutcomes.flatMap(actionsIn));
  return actions.some(({ name }) => involved.has(name));
}

/** The groups to coordinate next, beside those that are `settled`. */
function blame(plan: Plan, attempt: Translation | CompileError, settled: Map<Group, Cause>): Map<Group, Cause> {
  const open = plan.groups.filter((group) => !settled.has(group));
  const among = (names: (string | undefined)[]): Group[] => {
    const wanted = new Set(names);
    return open.filter(({ actions }) => actions.some(({ name }) => wanted.has(name)));
  };
  const blamed = new Map<Group, Cause>();
  const add = (groups: Group[], cause: Cause): void => {
    for (const group of groups) if (!blamed.get(group)?.isCertain) blamed.set(group, cause);
  };
  if (attempt instanceof CompileError) {
    add(among([attempt.action]), { isCertain: true });
    return blamed;
  }
  const { faults, lostOutcomes } = attempt.check;
  const isAlone = (suspects: Group[]): boolean => suspects.length === 1 && settled.size === 0;
  for (const fault of faults) {
    const suspects = among(fault.suspects);
    add(suspects, { fault, isCertain: isAlone(suspects) });
  }
  // A fault is the better reason to give, so a group that has one keeps it.
  for (const lostOutcome of lostOutcomes) {
    const suspects = among(actionsIn(lostOutcome));
    add(
      suspects.filter((group) => !blamed.has(group)),
      { lostOutcome, isCertain: isAlone(suspects) },
    );
  }
  if (faults.length === 0) add(uncovered(plan, attempt), { isCertain: true });
  else if (blamed.size === 0) add(open, { fault: faults[0], isCertain: false });
  return blamed;
}
