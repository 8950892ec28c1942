// The light bulb: quick fixes for static findings, and verified repairs for violations.
import { getOrCreate, subjectOf, violationsOf } from '@langshaw/core';
import { type Finding, type Fix, quickFixes, repairFixes, spanAt, touches } from '@langshaw/language';
import type { CodeAction, CodeActionParams } from 'vscode-languageserver';
import { findingsOf } from '../results';
import type { Revision } from '../revision';
import { pause } from '../work/pause';
import { type WorkerPool, Stopped } from '../work/worker-pool';

const MAX_FINDINGS = 20;
const MAX_VIOLATIONS = 2;
/** The search, the wait for the verdict and the rereading of each edit together stay within a second. */
const SEARCH_SECONDS = 0.6;
const VERDICT_WAIT_MS = 200;

const searches = new WeakMap<Revision, Map<string | undefined, Promise<Fix[]>>>();

export async function codeActions(
  revision: Revision,
  { range, context }: CodeActionParams,
  pool: WorkerPool,
): Promise<CodeAction[]> {
  if (context.only && !context.only.some((kind) => kind === 'quickfix' || kind === '')) return [];
  await Promise.race([revision.verified, pause(VERDICT_WAIT_MS, revision.signal)]);
  const { analysis } = revision;
  const length = ({ span }: Finding): number => span.end - span.offset;
  const here = findingsOf(revision)
    .filter(({ span }) => touches(span, spanAt(analysis, range)))
    .sort((a, b) => length(a) - length(b));
  const violations = here.filter(({ code }) => code === 'unsafe-nono' || code === 'not-live').slice(0, MAX_VIOLATIONS);
  const repaired = await Promise.all(
    violations.map(async (finding) => quickFixes(analysis, finding, await repairsFor(revision, finding, pool))),
  );
  return revision.signal.aborted
    ? []
    : [
        ...here.slice(0, MAX_FINDINGS).flatMap((finding) => quickFixes(analysis, finding, finding.fixes?.() ?? [])),
        ...repaired.flat(),
      ];
}

async function repairsFor(revision: Revision, { subject }: Finding, pool: WorkerPool): Promise<Fix[]> {
  const { analysis, verification, signal } = revision;
  const violation = verification && violationsOf(verification).find((candidate) => subjectOf(candidate) === subject);
  if (!verification || !violation) return [];
  const bySubject = getOrCreate(searches, revision, () => new Map<string | undefined, Promise<Fix[]>>());
  return getOrCreate(bySubject, subject, async () => {
    const outcome = await pool.run(
      'repair',
      { protocol: analysis.protocol, verification, violation, seconds: SEARCH_SECONDS },
      { signal, deadlineSeconds: 2 * SEARCH_SECONDS },
    );
    const fixes = outcome instanceof Stopped ? [] : repairFixes(analysis, outcome);
    // The machine may have been busy, so the next request searches again.
    if (fixes.length === 0) bySubject.delete(subject);
    return fixes;
  });
}
