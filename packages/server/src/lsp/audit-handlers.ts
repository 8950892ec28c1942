// The requests of an audit.
import { versionFrom } from '@langshaw/agents';
import { type AuditSubjects, isFailure, lineOfRule } from '@langshaw/core';
import { auditSubjectOf, readVersion } from '@langshaw/language';
import type { ParamsOf, Questions, VersionFile } from '../requests';
import { inWorker, type RequestContext, RequestProblem } from './request-context';
import { checkCurrent, finish } from './review-handlers';

export async function audit(
  { logs, versions = [] }: ParamsOf<'audit'>,
  context: RequestContext,
): Promise<Questions['audit']['value']> {
  const { analysis } = context.revision;
  const first = auditSubjectOf(analysis, context.server.settings().limits);
  const subjects: AuditSubjects = [first];
  const sources: Record<string, string> = {};
  // A worker cannot ask for a version when it meets one, so they are worked out first.
  const mayNameVersions = logs.some(({ text }) => text.includes('version'));
  if (mayNameVersions) first.version = versionFrom(analysis.protocol, await checkCurrent(context));
  for (const file of mayNameVersions ? versions : []) {
    const found = await furtherVersionIn(file, context);
    if (found) subjects.push(found.subject);
    if (found?.text !== undefined) sources[file.name] = found.text;
  }
  // The time limit is for each shape of enactment, so the whole has no deadline. The user can cancel it.
  const listing = await inWorker('audit', { subjects, logs }, context, Infinity);
  if (isFailure(listing)) throw new RequestProblem(`Cannot read ${listing.log}. ${listing.problem}`);
  const used = new Set(listing.enactments.map(({ versionName }) => versionName));
  return { ...listing, sources: Object.fromEntries(Object.entries(sources).filter(([name]) => used.has(name))) };
}

export function ruleLine({ rule }: ParamsOf<'ruleLine'>, { revision }: RequestContext): Promise<number | null> {
  return Promise.resolve(lineOfRule(auditSubjectOf(revision.analysis, revision.job.limits), rule) ?? null);
}

async function furtherVersionIn(
  { name, text, isGuess }: VersionFile,
  context: RequestContext,
): Promise<{ subject: AuditSubjects[number]; text?: string } | undefined> {
  const given = readVersion(name, text);
  if (isFailure(given) && isGuess) return undefined;
  if (isFailure(given)) throw new RequestProblem(`Cannot use ${name}. ${given.problem}`);
  if (!given.analysis) return { subject: { name, version: given.version } };
  const { analysis } = given;
  const version = given.version ?? versionFrom(analysis.protocol, await finish({ analysis }, context));
  const subject = { ...auditSubjectOf(analysis, context.server.settings().limits), name, version };
  return { subject, text: analysis.text };
}
