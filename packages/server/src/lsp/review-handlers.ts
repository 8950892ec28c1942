// The requests that compare a text with an earlier one, and that gather a report.
import { isFailure } from '@langshaw/core';
import { analyse, describeStoppingError, type Analysis } from '@langshaw/language';
import {
  compareTexts,
  dossierOf,
  fullyChecked,
  sectionsOf,
  verdictOn,
  type CheckedText,
  type Dossier,
} from '@langshaw/review';
import type { ParamsOf, Questions } from '../requests';
import { inWorker, inWorkers, RequestProblem, type RequestContext } from './request-context';

/** The earlier text stays the same through many edits, so it is checked once for each choice of limits. */
let lastEarlier: { identity: string; checked: CheckedText } | undefined;

export async function changes(
  { earlierText }: ParamsOf<'changes'>,
  context: RequestContext,
): Promise<Questions['changes']['value']> {
  const { analysis, job } = context.revision;
  if (earlierText === analysis.text) return null;
  const identity = JSON.stringify([job.limits, earlierText]);
  if (lastEarlier?.identity !== identity)
    lastEarlier = { identity, checked: await finish({ analysis: analyse(earlierText) }, context) };
  const found = await inWorkers(compareTexts(lastEarlier.checked, await checkCurrent(context), job.limits), context);
  if (isFailure(found)) throw cannotCompare(found.problem);
  return { outcomes: found.outcomes, summary: verdictOn(found), sections: sectionsOf(found) };
}

export async function dossier(_: object, context: RequestContext): Promise<Dossier> {
  const { analysis, job } = context.revision;
  if (!analysis.verifiable) return dossierOf({ analysis });
  const checked = await checkCurrent(context);
  const { verification } = checked;
  return dossierOf(checked, verification && (await inWorker('exhibits', { ...job, verification }, context)));
}

export function earlierAnalysisOf(text: string): Analysis {
  const analysis = lastEarlier?.checked.analysis.text === text ? lastEarlier.checked.analysis : analyse(text);
  const error = describeStoppingError(analysis);
  if (error !== undefined) throw cannotCompare(error);
  return analysis;
}

function cannotCompare(error: string): RequestProblem {
  return new RequestProblem(`Cannot compare with that version. ${error}`);
}

/** With the BSPL that agents would get, which a setting can keep the revision from having. */
export async function checkCurrent(context: RequestContext): Promise<CheckedText> {
  const { revision } = context;
  const verification = await revision.checked;
  if (!verification) throw new RequestProblem('The text has changed.');
  if (revision.job.direct) return finish({ analysis: revision.analysis, verification }, context);
  const compilation = await revision.compiled();
  return { analysis: revision.analysis, verification: revision.verification, compilation };
}

/** Runs the stages that are left, the compiler included. */
function finish(text: CheckedText, context: RequestContext): Promise<CheckedText> {
  const { limits, sourceName } = context.revision.job;
  return inWorkers(fullyChecked(text, { limits, sourceName }), context);
}
