// Chooses the groups that get a handshake: those with a fault, and those that would otherwise lose an outcome or a `possible`.
// A group whose bindings must be counted gets one too. Where the check cannot decide, every group gets one.
import type { EnactmentRequirement, OnlyAfter } from '../../requirement';
import type { Fault } from '../check/fault';
import type { LevelOptions } from '../check/levels';
import { type LostOutcome, onNogoCycles } from '../check/outcomes';
import { CompileError } from '../schema';
import type { Scheme } from '../translate/action-messages';
import type { Group } from '../translate/groups';
import type { Plan } from '../translate/plan';
import { buildCandidate, type Candidate, losesNoMore } from './candidate';

/** Why a group is coordinated. */
export type Cause = {
  /** Nothing but this group can be to blame. */
  isCertain: boolean;
} & (
  | { kind: 'fault'; fault: Fault }
  | { kind: 'lost-outcome'; outcome: LostOutcome }
  | { kind: 'unreached'; requirement: EnactmentRequirement }
  | { kind: 'too-many-morphs' }
  | { kind: 'count'; counted: NonNullable<Group['counted']> }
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

export function coordinate(plan: Plan, ordered: readonly OnlyAfter[], options: LevelOptions): Coordination {
  const attempt = (groups: Group[]): Trial => tryScheme(plan, { coordinated: groups, ordered }, options);
  const required = plan.groups.flatMap((group): [Group, Cause][] =>
    group.counted ? [[group, { kind: 'count', counted: group.counted, isCertain: true }]] : [],
  );
  const causes = new Map(required);
  const coordinated = (): Group[] => plan.groups.filter((group) => causes.has(group));
  const direct = attempt(coordinated());
  let latest = direct;
  for (let blamed = blame(plan, latest, causes); blamed.size > 0; blamed = blame(plan, latest, causes)) {
    for (const [group, cause] of blamed) causes.set(group, cause);
    latest = attempt(coordinated());
  }
  if (latest instanceof CompileError) throw latest;
  if (isAsGood(plan, direct, latest)) return { candidate: direct, causes: new Map(required) };

  // Take each handshake out again that may have been added in vain.
  let candidate = latest;
  let retried = 0;
  for (const [group, cause] of [...causes]) {
    const hasNotHelped = cause.kind === 'lost-outcome' && losesAnOutcome(candidate, group);
    const mayHaveHurt = cause.kind === 'lost-outcome' && candidate.check.unreached.length > 0;
    if (cause.isCertain && !hasNotHelped && !mayHaveHurt) continue;
    retried += candidate.bspl.schemas.length;
    if (retried > MAX_MESSAGES_RETRIED) break;
    const rest = coordinated().filter((other) => other !== group);
    const without = rest.length === required.length ? direct : attempt(rest);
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

function tryScheme(plan: Plan, scheme: Scheme, options: LevelOptions): Trial {
  try {
    return buildCandidate(plan, scheme, { ...options, stopAtFault: true });
  } catch (error) {
    if (error instanceof CompileError) return error;
    throw error;
  }
}

function isAsGood(plan: Plan, other: Trial, candidate: Candidate): other is Candidate {
  if (other instanceof CompileError || !isRight(plan, other)) return false;
  return (other.check.isDecided || !candidate.check.isDecided) && losesNoMore(other, candidate);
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
  const { faults, outcomes, unreached, isDecided } = latest.check;
  for (const fault of faults) {
    const suspects = groupsWith(fault.suspects);
    add(suspects, { kind: 'fault', fault, isCertain: suspects.length === 1 });
  }
  for (const outcome of outcomes.lost) {
    const suspects = groupsWith(actionsIn(outcome));
    add(suspects, { kind: 'lost-outcome', outcome, isCertain: suspects.length === 1 && settled.size === 0 });
  }
  if (unreached.length > 0 && blamed.size === 0)
    add(mayKeepMore(plan, open), { kind: 'unreached', requirement: unreached[0], isCertain: false });
  if (!isDecided) add(open, { kind: 'undecided', isCertain: true });
  else if (faults.length > 0 && blamed.size === 0) add(open, { kind: 'fault', fault: faults[0], isCertain: false });
  return blamed;
}

/**
 * A handshake allows more than the direct translation only by letting a lower rank go first. It allows less where
 * actions must share a step, so groups with such actions are tried last.
 */
function mayKeepMore({ model }: Plan, groups: Group[]): Group[] {
  const ranked = groups.filter(({ contested }) => contested.length > 0);
  const joint = new Set(onNogoCycles(model).map((id) => model.instances[id].action));
  const harmless = ranked.filter(({ actions }) => !actions.some((action) => joint.has(action)));
  return harmless.length > 0 ? harmless : ranked;
}
