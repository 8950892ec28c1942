// What has changed between two versions of a protocol, as plain data.
import { type Upgrade, upgradeOf } from '@langshaw/agents';
import {
  type Compiled,
  type Family,
  isFailure,
  type Outcome,
  type OutcomeChanges,
  printCondition,
  printExpression,
  type Property,
  type Requirement,
  type Results,
  unique,
} from '@langshaw/core';
import { type Analysis, requirementStatuses } from '@langshaw/language';

/** A verifiable text, with the results of a job that `wantsBspl`. */
export interface CheckedText extends Results {
  analysis: Analysis;
}

export interface Changes {
  /** 'changed' as soon as one change is certain, even if others are undecided. */
  result: 'same' | 'changed' | 'inconclusive';
  verdicts: VerdictChange[];
  outcomes: OutcomeChanges;
  /** The values that a role newly gets, or no longer gets. */
  sees: { role: string; attribute: string; change: 'gained' | 'lost' }[];
  /** Null where a limit has left a version without BSPL. */
  sameMessages: boolean | null;
  /** Undefined where a version has no BSPL. */
  upgrade?: Upgrade;
  /** Whether the new version is known to be safe and live. */
  isDeployable: boolean;
  /** A sentence for each thing that could not be compared. */
  doubts: string[];
}

export interface VerdictChange {
  /** "safety", "liveness", or a requirement as it is written. */
  subject: string;
  /** Null where that version lacks the requirement. */
  before: Verdict | null;
  after: Verdict | null;
}

export interface Verdict {
  verdict: 'holds' | 'violated' | 'inconclusive' | 'skipped';
  /** The unsafe pairs, or the unmet clauses. */
  violations: string[];
}

/** `outcomes` are from `compareOutcomes`, which is the part that takes long. */
export function changesBetween(before: CheckedText, after: CheckedText, outcomes: OutcomeChanges): Changes {
  const [oldVerdicts, newVerdicts] = [before, after].map(verdictsOf);
  const pairs = unique([...newVerdicts.keys(), ...oldVerdicts.keys()]).map((identity): VerdictChange => {
    const [old, now] = [oldVerdicts.get(identity), newVerdicts.get(identity)];
    return { subject: (now ?? old)?.subject ?? identity, before: old?.verdict ?? null, after: now?.verdict ?? null };
  });
  const isInDoubt = ({ before: old, after: now }: VerdictChange): boolean =>
    old !== null && now !== null && [old, now].some(({ verdict }) => verdict === 'inconclusive');
  const verdicts = pairs.filter(
    (pair) => !isInDoubt(pair) && JSON.stringify(pair.before) !== JSON.stringify(pair.after),
  );
  const messages = compareMessages(before, after);
  const doubts = [
    ...pairs.filter(isInDoubt).map(({ subject }) => `The verdict on "${subject}" is inconclusive in a version.`),
    ...(outcomes.isDecided ? [] : ['A limit was reached, so more outcomes may be gained or lost.']),
    ...(messages.sameMessages === null ? ['A limit was reached before both versions were compiled.'] : []),
  ];
  const count = verdicts.length + outcomes.gained.length + outcomes.lost.length + messages.sees.length;
  const isChanged = count > 0 || messages.sameMessages === false;
  const result = isChanged ? 'changed' : doubts.length > 0 ? 'inconclusive' : 'same';
  const isDeployable = ['safety', 'liveness'].every((name) => newVerdicts.get(name)?.verdict.verdict === 'holds');
  return { result, verdicts, outcomes, ...messages, isDeployable, doubts };
}

export type ChangesJson = Omit<Changes, 'outcomes'> & { gained: Outcome[]; lost: Outcome[]; isWhole: boolean };

/** The form of `diff --json`, in which the outcomes are not grouped. */
export function changesAsJson({ outcomes: { gained, lost, isWhole }, ...rest }: Changes): ChangesJson {
  const flat = (families: Family[]): Outcome[] => families.flatMap(({ outcomes }) => outcomes);
  return { ...rest, gained: flat(gained), lost: flat(lost), isWhole };
}

/** By an identity that spacing and comments do not change. */
function verdictsOf({ analysis, verification }: CheckedText): Map<string, { subject: string; verdict: Verdict }> {
  const verdicts = new Map<string, { subject: string; verdict: Verdict }>();
  const addProperty = <Violation>(
    subject: string,
    own: Property<Violation> | undefined,
    tell: (one: Violation) => string,
  ): void => {
    const isCut = !own || verification?.stoppedBy !== undefined;
    const violations = own?.violations.map(tell).sort() ?? [];
    verdicts.set(subject, { subject, verdict: { verdict: isCut ? 'inconclusive' : own.verdict, violations } });
  };
  addProperty('safety', verification?.safety, ({ actions }) => actions.toSorted().join(' with '));
  addProperty('liveness', verification?.liveness, ({ clause }) => printCondition(analysis.protocol.what[clause]));
  for (const { text, requirement, verdict, result } of requirementStatuses(analysis, verification)) {
    const known = verdict === 'pending' || result?.stoppedBy ? 'inconclusive' : verdict;
    const identity = `#@ ${requirement ? identityOf(requirement) : text}`;
    verdicts.set(identity, { subject: text, verdict: { verdict: known, violations: [] } });
  }
  return verdicts;
}

function identityOf(requirement: Requirement): string {
  if ('role' in requirement)
    return [requirement.role, requirement.kind, ...requirement.attributes.toSorted()].join(' ');
  const action = requirement.kind === 'only-after' ? requirement.action : '';
  return `${action} ${requirement.kind} ${printExpression(requirement.expression)}`;
}

function compareMessages(before: CheckedText, after: CheckedText): Pick<Changes, 'sees' | 'sameMessages' | 'upgrade'> {
  const [old, now] = [before.compilation, after.compilation];
  if ([old, now].some((one) => !one || (isFailure(one) && one.stoppedBy))) return { sees: [], sameMessages: null };
  if (!old || !now || isFailure(old) || isFailure(now))
    return { sees: [], sameMessages: isFailure(old) && isFailure(now) };
  const upgrade = upgradeOf(
    { protocol: before.analysis.protocol, compiled: old },
    { protocol: after.analysis.protocol, compiled: now },
  );
  const onlyIn = (one: Compiled, other: Compiled, change: 'gained' | 'lost'): Changes['sees'] => {
    const known = new Set(other.visibility.disclosures.map(({ role, attribute }) => `${role} ${attribute}`));
    const own = one.visibility.disclosures.filter(({ role, attribute }) => !known.has(`${role} ${attribute}`));
    return own.map(({ role, attribute }) => ({ role, attribute, change }));
  };
  const sees = [...onlyIn(now, old, 'gained'), ...onlyIn(old, now, 'lost')];
  return { sees, sameMessages: upgrade.from === upgrade.to, upgrade };
}
