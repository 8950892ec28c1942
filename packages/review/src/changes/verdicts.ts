// The errors, verdicts and requirements that differ between two versions.
import {
  isFailure,
  isSafeAndLive,
  printCondition,
  printExpression,
  unique,
  type Property,
  type Requirement,
} from '@langshaw/core';
import { type Code, rangeOf, requirementStatuses, severityOf } from '@langshaw/language';
import type { CheckedText } from '../checked-text';

/** An error that does not stop verification, and that only one version has. */
export interface ErrorChange {
  change: 'gained' | 'lost';
  code: Code;
  message: string;
  /** In the version that has the error. */
  line: number;
}

/** A `possible` that holds of the source, and that the BSPL of only one version can meet. */
export interface ReachChange {
  change: 'gained' | 'lost';
  requirement: string;
  /** Why the new BSPL lacks it. */
  reason?: string;
}

export interface VerdictChange {
  /** "safety", "liveness", or a requirement as it is written. */
  subject: string;
  /** Null where that version lacks the requirement. */
  before: CheckResult | null;
  after: CheckResult | null;
}

export interface CheckResult {
  verdict: 'holds' | 'violated' | 'inconclusive' | 'skipped';
  /** The unsafe pairs, or the unmet clauses. */
  violations: string[];
}

export function errorChanges(before: CheckedText, after: CheckedText): ErrorChange[] {
  const onlyIn = (own: CheckedText, other: CheckedText, change: ErrorChange['change']): ErrorChange[] => {
    const known = errorsOf(other);
    return [...errorsOf(own)].flatMap(([identity, error]) => (known.has(identity) ? [] : [{ change, ...error }]));
  };
  return [...onlyIn(after, before, 'gained'), ...onlyIn(before, after, 'lost')];
}

/** `undecided` has the subjects that a limit keeps from being compared. */
export function verdictChanges(
  before: CheckedText,
  after: CheckedText,
): { verdicts: VerdictChange[]; undecided: string[] } {
  const [oldVerdicts, newVerdicts] = [before, after].map(verdictsOf);
  const pairs = unique([...newVerdicts.keys(), ...oldVerdicts.keys()]).map((identity): VerdictChange => {
    const [old, now] = [oldVerdicts.get(identity), newVerdicts.get(identity)];
    return { subject: (now ?? old)?.subject ?? identity, before: old?.verdict ?? null, after: now?.verdict ?? null };
  });
  const isInDoubt = ({ before: old, after: now }: VerdictChange): boolean =>
    old !== null && now !== null && [old, now].some(({ verdict }) => verdict === 'inconclusive');
  return {
    verdicts: pairs.filter((pair) => !isInDoubt(pair) && JSON.stringify(pair.before) !== JSON.stringify(pair.after)),
    undecided: pairs.filter(isInDoubt).map(({ subject }) => subject),
  };
}

export function reachChanges(before: CheckedText, after: CheckedText): ReachChange[] {
  const earlier = lossesOf(before);
  // The compiler looks for losses only in a protocol that is safe and live.
  const isKnown = after.verification !== undefined && isSafeAndLive(after.verification) && hasBspl(after);
  return [...lossesOf(after)].flatMap(([identity, { requirement, reason }]): ReachChange[] => {
    const wasLost = earlier.get(identity)?.reason !== undefined;
    if (reason !== undefined) return wasLost ? [] : [{ change: 'lost', requirement, reason }];
    return wasLost && isKnown ? [{ change: 'gained', requirement }] : [];
  });
}

function hasBspl({ compilation }: CheckedText): boolean {
  return compilation !== undefined && !isFailure(compilation) && compilation.flaw === undefined;
}

/** For each requirement that holds. */
function lossesOf({ analysis, verification }: CheckedText): Map<string, Omit<ReachChange, 'change'>> {
  return new Map(
    requirementStatuses(analysis, verification).flatMap(({ text, requirement, verdict, result }) =>
      requirement && verdict === 'holds'
        ? [[identityOf(requirement), { requirement: text, reason: result?.lostInBspl }]]
        : [],
    ),
  );
}

/** By an identity that moving a line does not change. */
function errorsOf({ analysis }: CheckedText): Map<string, Omit<ErrorChange, 'change'>> {
  const errors = analysis.findings.filter((finding) => severityOf(finding) === 'error');
  return new Map(
    errors.map(({ code, message, span }) => [
      `${code} ${message.replace(/\bline \d+/gi, '')}`,
      { code, message, line: rangeOf(analysis, span).start.line + 1 },
    ]),
  );
}

/** By an identity that spacing and comments do not change. */
function verdictsOf({ analysis, verification }: CheckedText): Map<string, { subject: string; verdict: CheckResult }> {
  const verdicts = new Map<string, { subject: string; verdict: CheckResult }>();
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
  const action = requirement.kind === 'only-after' ? [requirement.action, requirement.eachKey].join() : '';
  return `${action} ${requirement.kind} ${printExpression(requirement.expression)}`;
}
