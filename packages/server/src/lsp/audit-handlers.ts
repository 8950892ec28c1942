// The requests of an audit.
import { lineOfRule, subjectOf, subjectsOf } from '@langshaw/audit';
import { isFailure } from '@langshaw/core';
import type { ParamsOf, Questions } from '../requests';
import { inWorker, type RequestContext, RequestProblem } from './request-context';

export async function audit(
  { logs, versions = [] }: ParamsOf<'audit'>,
  context: RequestContext,
): Promise<Questions['audit']['value']> {
  const subjects = subjectsOf(context.revision.analysis, versions, context.server.settings().limits);
  if (isFailure(subjects)) throw new RequestProblem(`Cannot use ${subjects.log}. ${subjects.problem}`);
  // The time limit is for each shape of enactment, so the whole has no deadline. The user can cancel it.
  const listing = await inWorker('audit', { subjects, logs }, context, Infinity);
  if (isFailure(listing)) throw new RequestProblem(`Cannot read ${listing.log}. ${listing.problem}`);
  const used = new Set(listing.enactments.map(({ versionName }) => versionName));
  const sources = subjects.flatMap((one) =>
    'text' in one && one.name && used.has(one.name) ? [[one.name, one.text] as const] : [],
  );
  return { ...listing, sources: Object.fromEntries(sources) };
}

export function ruleLine({ rule }: ParamsOf<'ruleLine'>, { revision }: RequestContext): Promise<number | null> {
  return Promise.resolve(lineOfRule(subjectOf(revision.analysis, revision.job.limits), rule) ?? null);
}
