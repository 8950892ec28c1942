// The light bulb: quick fixes for static findings, and verified repairs for violations.
import { getOrCreate, subjectOf, violationsOf } from '@langshaw/core';
import {
  type Finding,
  type Fix,
  ignoreFixes,
  quickFixes,
  repairFixes,
  safeFixes,
  spanAt,
  touches,
} from '@langshaw/language';
import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import type { CodeAction, CodeActionParams } from 'vscode-languageserver';
import { findingsOf } from '../results';
import type { Revision } from '../revision';
import type { Revisions } from '../revisions';
import { pause } from '../work/pause';
import { Stopped, type WorkerPool } from '../work/worker-pool';

const MAX_FINDINGS = 20;
/** Each fix is tried on the whole text. In a long text, the light bulb covers fewer findings at once. */
const MAX_CHARACTERS_TRIED = 200_000;
const MAX_VIOLATIONS = 2;
/** The search, the wait for the verdict and the trying of each edit together stay within a second. */
const SEARCH_SECONDS = 0.6;
const VERDICT_WAIT_MS = 200;

export class LangshawCodeActionProvider implements CodeActionProvider {
  /** By the subject of the violation. */
  private readonly searches = new WeakMap<Revision, Map<string | undefined, Promise<Fix[]>>>();

  constructor(
    private readonly revisions: Pick<Revisions, 'get'>,
    private readonly pool: Pick<WorkerPool, 'run'>,
  ) {}

  async getCodeActions({ uri }: LangiumDocument, { range, context }: CodeActionParams): Promise<CodeAction[]> {
    const revision = this.revisions.get(uri.toString());
    const wantsFixes = context.only?.some((kind) => kind === 'quickfix' || kind === '') ?? true;
    if (!revision || !wantsFixes) return [];
    await Promise.race([revision.verified, pause(VERDICT_WAIT_MS, revision.signal)]);
    const { analysis } = revision;
    const selection = spanAt(analysis, range);
    const lengthOf = ({ span }: Finding): number => span.end - span.offset;
    const here = findingsOf(revision).filter(({ span }) => touches(span, selection));
    here.sort((a, b) => lengthOf(a) - lengthOf(b));

    const violations = here
      .filter(({ code }) => code === 'unsafe-nono' || code === 'not-live')
      .slice(0, MAX_VIOLATIONS);
    const repairs = await Promise.all(violations.map((finding) => this.repairsFor(revision, finding)));
    if (revision.signal.aborted) return [];
    const mendable = here.slice(
      0,
      Math.min(MAX_FINDINGS, Math.ceil(MAX_CHARACTERS_TRIED / (analysis.text.length + 1))),
    );
    return [
      ...mendable.flatMap((finding) => quickFixes(analysis, finding, safeFixes(analysis, finding))),
      ...violations.flatMap((finding, index) => quickFixes(analysis, finding, repairs[index])),
      ...mendable.flatMap((finding) => quickFixes(analysis, finding, ignoreFixes(analysis, finding), false)),
    ];
  }

  private async repairsFor(revision: Revision, { subject }: Finding): Promise<Fix[]> {
    const { analysis, verification, signal } = revision;
    const violation = verification && violationsOf(verification).find((candidate) => subjectOf(candidate) === subject);
    if (!verification || !violation) return [];
    const bySubject = getOrCreate(this.searches, revision, () => new Map<string | undefined, Promise<Fix[]>>());
    return getOrCreate(bySubject, subject, async () => {
      const input = { protocol: analysis.protocol, verification, violation, seconds: SEARCH_SECONDS };
      const outcome = await this.pool.run('repair', input, { signal, deadlineSeconds: 2 * SEARCH_SECONDS });
      const fixes = outcome instanceof Stopped ? [] : repairFixes(analysis, outcome);
      // The machine may have been busy, so the next request searches again.
      if (fixes.length === 0) bySubject.delete(subject);
      return fixes;
    });
  }
}
