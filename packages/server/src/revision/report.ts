// What a revision knows so far, as findings and as a report. Both come from the same result, so they never disagree.
import {
  clip,
  type Handshake,
  isFailure,
  listOf,
  printCondition,
  type Race,
  type Steps,
  subjectOf,
  type Verification,
} from '@langshaw/core';
import {
  checkedFindings,
  compiledFindings,
  describeRemedy,
  racesOf,
  raceSubject,
  rangeOf,
  requirementStatuses,
  summarise,
  titleSpan,
  type Analysis,
  type Finding,
  type RequirementStatus,
} from '@langshaw/language';
import type { RaceSubject, Report, Subject, ViolationSubject } from '../requests';
import { checksOf } from './checks';
import type { Revision } from './revision';

/** Less those that a comment silences. */
export function findingsOf({ analysis, soFar, verification, compilation }: Revision): Finding[] {
  if (!verification)
    return checkedFindings(analysis, soFar && { ...soFar, stoppedBy: undefined, deadActionsComplete: false });
  // A protocol that cannot be compiled may be a fine protocol, so that is told only to whoever asks for its BSPL.
  const hints = compilation && !isFailure(compilation) ? compiledFindings(analysis, compilation) : [];
  return [...checkedFindings(analysis, verification), ...hints];
}

export function reportOf(revision: Revision, findings: readonly Finding[]): Report {
  const { edit, analysis, soFar, verification, compilation } = revision;
  const { uri, version } = edit;
  const bySubject = new Map(findings.map((finding) => [finding.subject, finding]));
  const subject: SubjectMaker = (id, title) => {
    const finding = bySubject.get(id);
    return finding ? [{ id, title, range: rangeOf(analysis, finding.span) }] : [];
  };
  const requirements = requirementStatuses(analysis, verification);
  const withVerdict = (wanted: string): ViolationSubject[] =>
    requirements.flatMap((one) => (one.verdict === wanted ? requirementSubject(analysis, one) : []));
  return {
    uri,
    version,
    name: analysis.protocol.name,
    title: rangeOf(analysis, titleSpan(analysis)),
    verifiable: analysis.verifiable,
    ...summarise(analysis, verification),
    violations: [...violationSubjects(analysis, verification ?? soFar, subject), ...withVerdict('violated')],
    witnesses: withVerdict('holds').filter(({ hasEnactment }) => hasEnactment),
    checks: checksOf(analysis, verification, findings),
    races: compilation && racesOf(compilation).flatMap((race) => raceSubjects(race, subject)),
    nodes: verification ? undefined : soFar?.stats.nodes,
  };
}

/** Gives nothing for a subject whose finding is not shown. */
type SubjectMaker = (id: string, title: string) => Subject[];

function violationSubjects(
  { protocol }: Analysis,
  known: Verification | undefined,
  subject: SubjectMaker,
): ViolationSubject[] {
  const unsafe = (known?.safety.violations ?? []).flatMap((pair) =>
    subject(subjectOf(pair), `Unsafe: ${listOf(pair.actions)}`).map((found) => ({
      ...found,
      unsafePair: pair.actions,
      bindings: mostBindingsIn(pair.steps),
    })),
  );
  const stuck = (known?.liveness.violations ?? []).flatMap((unmet) =>
    subject(subjectOf(unmet), `Not live: ${clip(printCondition(protocol.what[unmet.clause]), 60)}`).map((found) => ({
      ...found,
      bindings: mostBindingsIn(unmet.steps),
    })),
  );
  return [...unsafe, ...stuck].map((found) => ({ ...found, hasEnactment: true }));
}

function mostBindingsIn(steps: Steps): number {
  return steps.flat().reduce((most, { keys = {} }) => Math.max(most, ...Object.values(keys)), 1);
}

function requirementSubject(analysis: Analysis, { text, span, result }: RequirementStatus): ViolationSubject[] {
  if (!result) return [];
  const title = `${result.verdict === 'holds' ? 'Met' : 'Violated'}: ${clip(text, 60)}`;
  const { explanation = '', enactment } = result;
  const requirement = { text, explanation };
  return [{ id: subjectOf(result), title, range: rangeOf(analysis, span), requirement, hasEnactment: !!enactment }];
}

function raceSubjects(race: Handshake | Race, subject: SubjectMaker): RaceSubject[] {
  const { culprit, story, flights } = race;
  const title = !culprit
    ? 'The direct translation'
    : culprit.kind === 'sayso'
      ? `sayso over ${culprit.attribute}`
      : `${culprit.kind} ${culprit.actions.join(culprit.kind === 'nogo' ? ' -/> ' : ' ')}`;
  const remedy =
    'decider' in race
      ? describeRemedy(race)
      : 'The direct translation leaves this race in. Turn off "langshaw.compile.direct" to get a handshake.';
  return subject(raceSubject(race), title).map((found) => ({ ...found, story, flights, remedy }));
}
