// The requests that compare a text with an earlier one, and that gather a report.
import { nextStage, type Results } from '@langshaw/core';
import { analyse, type Analysis, CODES, describeFirstError, jobOf } from '@langshaw/language';
import { changesBetween, type CheckedText, type Dossier, dossierOf, sectionsOf } from '@langshaw/review';
import type { ParamsOf, Questions } from '../requests';
import { inWorker, type RequestContext, RequestProblem } from './request-context';

/** The earlier text stays the same through many edits, so it is checked once for each choice of limits. */
let lastEarlier: { identity: string; checked: CheckedText } | undefined;

export async function changes(
  { earlierText }: ParamsOf<'changes'>,
  context: RequestContext,
): Promise<Questions['changes']['value']> {
  const { analysis, job } = context.revision;
  if (earlierText === analysis.text) return null;
  const identity = JSON.stringify([job.limits, earlierText]);
  const before = lastEarlier?.identity === identity ? lastEarlier.checked : await checkEarlier(earlierText, context);
  lastEarlier = { identity, checked: before };
  const after = await checkCurrent(context);
  const input = { before: before.analysis.protocol, after: analysis.protocol, limits: job.limits };
  const outcomes = await inWorker('compare', input, context);
  return { outcomes, sections: sectionsOf(changesBetween(before, after, outcomes)) };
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
  const error = describeFirstError(analysis, ({ code }) => CODES[code].stops);
  if (error !== undefined) throw new RequestProblem(`Cannot compare with that version. ${error}`);
  return analysis;
}

function checkEarlier(text: string, context: RequestContext): Promise<CheckedText> {
  return finish(earlierAnalysisOf(text), {}, context);
}

/** With the BSPL that agents would get, which a setting can keep the revision from having. */
export async function checkCurrent(context: RequestContext): Promise<CheckedText> {
  const { revision } = context;
  const verification = await revision.checked;
  if (!verification) throw new RequestProblem('The text has changed.');
  if (revision.job.direct) return finish(revision.analysis, { verification }, context);
  const compilation = await revision.compiled();
  return { analysis: revision.analysis, verification: revision.verification, compilation };
}

/** Runs the stages that are left, the compiler included. */
export async function finish(analysis: Analysis, known: Results, context: RequestContext): Promise<CheckedText> {
  const { limits, sourceName } = context.revision.job;
  const job = jobOf(analysis, { limits, sourceName, wantsBspl: true });
  let results = known;
  while (nextStage(job, results)) results = await inWorker('stage', { job, results }, context);
  return { analysis, ...results };
}
