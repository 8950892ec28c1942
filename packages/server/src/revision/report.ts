// What a revision knows so far, as findings and as a report. Both come from the same result, so they never disagree.
import { clip, isFailure, listOf, printCondition, subjectOf, violationsOf } from '@langshaw/core';
import {
  compileFindings,
  type Finding,
  racesOf,
  raceSubject,
  rangeOf,
  summarise,
  titleSpan,
  verdictFindings,
  withoutIgnored,
} from '@langshaw/language';
import type { RaceSubject, Report, Subject } from '../requests';
import type { Revision } from './revision';

/** Less those that a comment silences. */
export function findingsOf(revision: Revision): Finding[] {
  const { analysis } = revision;
  return withoutIgnored(analysis, [...analysis.findings, ...engineFindings(revision)]);
}

function engineFindings({ analysis, soFar, verification, compilation }: Revision): Finding[] {
  if (!verification) return soFar ? verdictFindings(analysis, { ...soFar, stoppedBy: undefined }) : [];
  // A protocol that cannot be compiled may be a fine protocol, so that is told only to whoever asks for its BSPL.
  const hints = compilation && !isFailure(compilation) ? compileFindings(analysis, compilation) : [];
  return [...verdictFindings(analysis, verification), ...hints];
}

export function reportOf(revision: Revision, findings: readonly Finding[]): Report {
  const { edit, analysis, soFar, verification, compilation } = revision;
  const { uri, version } = edit;
  const { protocol, verifiable } = analysis;
  const bySubject = new Map(findings.map((finding) => [finding.subject, finding]));
  const subject = (id: string, title: string): Subject[] => {
    const finding = bySubject.get(id);
    return finding ? [{ id, title, range: rangeOf(analysis, finding.span) }] : [];
  };
  const known = verification ?? soFar;
  const violations = (known ? violationsOf(known) : []).flatMap((violation) => {
    if ('clause' in violation)
      return subject(subjectOf(violation), `Not live: ${clip(printCondition(protocol.what[violation.clause]), 60)}`);
    const found = subject(subjectOf(violation), `Unsafe: ${listOf(violation.actions)}`);
    return found.map((pair) => ({ ...pair, unsafePair: violation.actions }));
  });
  const races =
    compilation &&
    racesOf(compilation).flatMap((race): RaceSubject[] => {
      const { culprit, story, flights } = race;
      const title = !culprit
        ? 'The direct translation'
        : culprit.kind === 'sayso'
          ? `sayso over ${culprit.attribute}`
          : `${culprit.kind} ${culprit.actions.join(culprit.kind === 'nogo' ? ' -/> ' : ' ')}`;
      const remedy =
        'decider' in race
          ? `So the compiler adds a handshake: ${race.decider} is asked first, and grants ${listOf(race.actions)} only while nothing blocks it.`
          : 'The direct translation leaves this race in. Turn off "langshaw.compile.direct" to get a handshake.';
      return subject(raceSubject(race), title).map((found) => ({ ...found, story, flights, remedy }));
    });
  const title = rangeOf(analysis, titleSpan(analysis));
  return {
    uri,
    version,
    name: protocol.name,
    title,
    verifiable,
    ...summarise(analysis, verification),
    violations,
    races,
    nodes: verification ? undefined : soFar?.stats.nodes,
  };
}
