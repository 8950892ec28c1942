// The results for requirements, as findings on the text and as a list for reports.
import { type RequirementResult, subjectOf, type Verdict, type Verification } from '@langshaw/core';
import type { Analysis } from '../analysis';
import type { Finding } from '../finding';
import type { WrittenRequirement } from '../model/requirements';
import type { Source } from '../model/source';
import { WHY_LOST } from './compilation';
import { actionSpan, stepLinks } from './places';
import { describeStop } from './stops';

export interface RequirementStatus extends WrittenRequirement {
  /** 'skipped': it cannot be read, or the protocol has no clear meaning. 'pending': it is still to be decided. */
  verdict: Verdict | 'skipped' | 'pending';
  result?: RequirementResult;
}

/** One for each "#@" line, in the order written. */
export function requirementStatuses(
  { requirements, verifiable }: Analysis,
  verification?: Verification,
): RequirementStatus[] {
  const results = new Map(verification?.requirements?.map((result) => [result.line, result]));
  return requirements.map((written) => {
    if (!written.requirement || !verifiable) return { ...written, verdict: 'skipped' };
    const result = results.get(written.line);
    return { ...written, result, verdict: result?.verdict ?? 'pending' };
  });
}

export function requirementFindings(
  source: Source,
  { requirements: results = [] }: Pick<Verification, 'requirements'>,
): Finding[] {
  const spans = new Map(
    source.requirements.flatMap(({ requirement, span }) => (requirement ? [[requirement.line, span]] : [])),
  );
  return results.flatMap((result): Finding[] => {
    const { line, verdict, explanation, enactment, action, vacuity, lostInBspl, stoppedBy } = result;
    const span = spans.get(line) ?? { offset: 0, end: 0 };
    if (verdict === 'violated') {
      const steps = enactment?.steps.slice(0, enactment.decisiveSteps) ?? [];
      const culprit =
        action === undefined ? [] : [{ message: `${action} is declared here`, span: actionSpan(source, action) }];
      const message = `This requirement is violated. ${explanation}`;
      return [
        {
          code: 'unmet-requirement',
          message,
          span,
          related: [...stepLinks(source, steps), ...culprit],
          subject: subjectOf(result),
        },
      ];
    }
    if (stoppedBy) {
      const left = verdict === 'holds' ? 'decided for more bindings' : 'decided';
      return [{ code: 'inconclusive', message: describeStop(stoppedBy, `before this requirement was ${left}`), span }];
    }
    if (verdict === 'inconclusive' && explanation && !enactment)
      return [{ code: 'inconclusive', message: `This requirement cannot be decided. ${explanation}`, span }];
    if (lostInBspl !== undefined)
      return [
        {
          code: 'lost-outcome',
          severity: 'warning',
          message: `${lostInBspl} ${WHY_LOST}`,
          span,
        },
      ];
    if (vacuity === undefined) return [];
    return [
      {
        code: 'vacuous-requirement',
        message: `This requirement holds only because ${vacuity}, so it checks nothing.`,
        span,
      },
    ];
  });
}
