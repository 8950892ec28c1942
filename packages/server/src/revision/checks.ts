// Safety, liveness and each requirement as one list, for the editor's Testing view.
import type { Verification } from '@langshaw/core';
import {
  type Analysis,
  type Code,
  type Finding,
  hasErrors,
  rangeOf,
  requirementStatuses,
  severityOf,
  titleSpan,
  touches,
} from '@langshaw/language';
import type { Check } from '../requests';

const MAX_PROBLEMS = 5;

export function checksOf(
  analysis: Analysis,
  verification: Verification | undefined,
  findings: readonly Finding[],
): Check[] {
  const messagesOf = (own: Finding[]): string[] => own.slice(0, MAX_PROBLEMS).map(({ message }) => message);
  const errors = messagesOf(
    analysis.findings.filter((finding) => severityOf(finding) === 'error' && finding.code !== 'unread-requirement'),
  );
  const property = (title: string, name: 'safety' | 'liveness', section: string, code: Code): Check => {
    const word = analysis.syntax.sections.find((candidate) => candidate.word === section)?.header.at(0);
    const span = word ? { offset: word.startOffset, end: word.startOffset + word.image.length } : titleSpan(analysis);
    const verdict = verification?.[name].verdict ?? (analysis.verifiable ? 'pending' : 'skipped');
    // As in the status bar, nothing is green beside an error or after a limit.
    const isInDoubt = verdict === 'holds' && (hasErrors(analysis.findings) || verification?.stoppedBy !== undefined);
    const problems = messagesOf(findings.filter((finding) => finding.code === code));
    return {
      title,
      range: rangeOf(analysis, span),
      verdict: isInDoubt ? 'inconclusive' : verdict,
      problems: problems.length > 0 ? problems : errors,
    };
  };
  const onRequirements = findings.filter(({ code }) => code === 'unmet-requirement' || code === 'unread-requirement');
  const requirements = requirementStatuses(analysis, verification).map(({ text, span, verdict, result }): Check => ({
    title: text || '#@',
    range: rangeOf(analysis, span),
    verdict: result?.stoppedBy ? 'inconclusive' : verdict,
    problems: messagesOf(onRequirements.filter((finding) => touches(finding.span, span))),
  }));
  return [
    property('safe', 'safety', 'nono', 'unsafe-nono'),
    property('live', 'liveness', 'what', 'not-live'),
    ...requirements,
  ];
}
