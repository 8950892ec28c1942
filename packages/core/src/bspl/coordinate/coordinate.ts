// Chooses the groups that get a handshake: those with a fault, and those that would otherwise lose an outcome.
// Where the check cannot decide, every group gets one.
import type { Fault } from '../check/fault';
import type { LevelOptions } from '../check/levels';
import type { LostOutcome } from '../check/outcomes';
import { CompileError } from '../schema';
import type { Group } from '../translate/groups';
import type { Plan } from '../translate/plan';
import { buildCandidate, type Candidate } from './candidate';

/** Why a group is coordinated. */
export type Cause = {
  /** Nothing but this group can be to blame. */
  isCertain: boolean;
} & (
  | { kind: 'fault'; fault: Fault }
  | { kind: 'lost-outcome'; outcome: LostOutcome }
  | { kind: 'too-many-morphs' }
  | { kind: 'undecided' }
);

export interface Coordination {
  candidate: Candidate;
  causes: Map<Group, Cause>;
}

/** Delegation can need too many morphs where ask and grant do not, so a refusal is one result of an attempt. */
type Trial = Candidate | CompileError;

/** Each try to do without a handshake is a check of the whole. This bounds their sum, in messages. */
const MAX_MESSAGES_RETRIED = 20_000;

export function coordinate(plan: Plan, options: LevelOptions): Coordination {
  const causes = new Map<Group, Cause>();
  const coordinated = (): Group[] => plan.groups.filter((group) => causes.has(group));
  const direct = attempt(plan, [], options);
  let latest = direct;
  for (let blamed = blame(plan, latest, causes); blamed.size > 0; blamed = blame(plan, latest, causes)) {
    for (const [group, cause] of blamed) causes.set(group, cause);
    latest = attempt(plan, coordinated(), options);
  }
  if (latest instanceof CompileError) throw latest;
  if (isAsGood(plan, direct, latest)) return { candidate: direct, causes: new Map() };

  // Take each handshake out again that may have been added in vain.
  let candidate = latest;
  let retried = 0;
  for (const [group, cause] of [...causes]) {
    const hasNotHelped = cause.kind === 'lost-outcome' && losesAnOutcome(candidate, group);
    if (cause.isCertain && !hasNotHelped) continue;
    retried += candidate.bspl.schemas.length;
    if (retried > MAX_MESSAGES_RETRIED) break;
    const rest = coordinated().filter((other) => other !== group);
    const without = rest.length === 0 ? direct : attempt(plan, rest, options);
    if (isAsGood(plan, without, candidate)) {
      candidate = without;
      causes.delete(group);
    } else {
      causes.set(group, blame(plan, without, new Map()).get(group) ?? cause);
    }
  }
  return { candidate, causes };
}

/** The check has found no fault, and either it has decided or every group is coordinated. */
export function isRight(plan: Plan, { check, scheme }: Candidate): boolean {
  return check.faults.length === 0 && (check.isDecided || scheme.coordinated.length === plan.groups.length);
}

function attempt(plan: Plan, coordinated: Group[], options: LevelOptions): Trial {
  try {
    return buildCandidate(plan, { coordinated }, { ...options, stopAtFault: true });
  } catch (error) {
    if (error instanceof CompileError) return error;
    throw error;
  }
}

function isAsGood(plan: Plan, other: Trial, { check }: Candidate): other is Candidate {
  if (other instanceof CompileError || !isRight(plan, other)) return false;
  return (other.check.isDecided || !check.isDecided) && other.check.outcomes.count <= check.outcomes.count;
}

function actionsIn({ performed, omitted }: LostOutcome): string[] {
  return [...performed, ...omitted];
}

function losesAnOutcome({ check }: Candidate, { actions }: Group): boolean {
  const involved = new Set(check.outcomes.lost.flatMap(actionsIn));
  return actions.some(({ name }) => involved.has(name));
}

/** The groups to coordinate next, beside those that are `settled`. */
function blame(plan: Plan, latest: Trial, settled: Map<Group, Cause>): Map<Group, Cause> {
  const open = plan.groups.filter((group) => !settled.has(group));
  const groupsWith = (names: (string | undefined)[]): Group[] => {
    const wanted = new Set(names);
    return open.filter(({ actions }) => actions.some(({ name }) => wanted.has(name)));
  };
  const blamed = new Map<Group, Cause>();
  const add = (groups: Group[], cause: Cause): void => {
    for (const group of groups) if (!blamed.get(group)?.isCertain) blamed.set(group, cause);
  };
  if (latest instanceof CompileError) {
    add(groupsWith([latest.action]), { kind: 'too-many-morphs', isCertain: true });
    return blamed;
  }
  const { faults, outcomes, isDecided } = latest.check;
  for (const fault of faults) {
    const suspects = groupsWith(fault.suspects);
    add(suspects, { kind: 'fault', fault, isCertain: suspects.length === 1 });
  }
  for (const outcome of outcomes.lost) {
    const suspects = groupsWith(actionsIn(outcome));
    add(suspects, { kind: 'lost-outcome', outcome, isCertain: suspects.length === 1 && settled.size === 0 });
  }
  if (!isDecided) add(open, { kind: 'undecided', isCertain: true });
  else if (faults.length > 0 && blamed.size === 0) add(open, { kind: 'fault', fault: faults[0], isCertain: false });
  return blamed;
}
