// The light bulb: quick fixes for static findings, verified repairs for violations, `never sees` for a value, and
// `optional` for an action.
import { isFailure } from '@langshaw/core';
import {
  attributeAt,
  codeActionOf,
  type Finding,
  type Fix,
  ignoreFixes,
  quickFixes,
  repairFixes,
  safeFixes,
  makeOptional,
  obligatoryActionAt,
  secrecyFixes,
  spanAt,
  touches,
} from '@langshaw/language';
import type { LangiumDocument } from 'langium';
import type { CodeActionProvider } from 'langium/lsp';
import type { CodeAction, CodeActionParams } from 'vscode-languageserver';
import type { ServerContext } from '../context';
import { findingsOf } from '../revision/report';
import type { Revision } from '../revision/revision';
import type { Revisions } from '../revision/revisions';
import { within } from '../work/pause';
import { OVERRUN_SECONDS, Stopped } from '../work/worker-pool';

const MAX_FINDINGS = 20;
/** Each fix is tried on the whole text. In a long text, the light bulb covers fewer findings at once. */
const MAX_CHARACTERS_TRIED = 200_000;
const MAX_VIOLATIONS = 2;
const VERDICT_WAIT_MS = 200;
const TRYING_SECONDS = 1;

export class LangshawCodeActionProvider implements CodeActionProvider {
  constructor(
    private readonly revisions: Pick<Revisions, 'get'>,
    private readonly context: ServerContext,
  ) {}

  async getCodeActions({ uri }: LangiumDocument, { range, context }: CodeActionParams): Promise<CodeAction[]> {
    const revision = this.revisions.get(uri.toString());
    const wantsFixes = context.only?.some((kind) => kind === 'quickfix' || kind === '') ?? true;
    if (!revision || !wantsFixes) return [];
    await revision.waitForVerdict(VERDICT_WAIT_MS);
    const { analysis } = revision;
    const selection = spanAt(analysis, range);
    const lengthOf = ({ span }: Finding): number => span.end - span.offset;
    const here = findingsOf(revision).filter(({ span }) => touches(span, selection));
    here.sort((a, b) => lengthOf(a) - lengthOf(b));

    const violations = here
      .filter(({ code }) => code === 'unsafe-nono' || code === 'not-live' || code === 'unmet-requirement')
      .slice(0, MAX_VIOLATIONS);
    const repairs = await Promise.all(violations.map(({ subject = '' }) => revision.repairsOf(subject)));
    const secrets = await this.secretsFor(revision, attributeAt(analysis, selection));
    const options = await this.optionalFor(revision, obligatoryActionAt(analysis, selection));
    if (revision.isDiscarded) return [];
    const mendable = here.slice(
      0,
      Math.min(MAX_FINDINGS, Math.ceil(MAX_CHARACTERS_TRIED / (analysis.text.length + 1))),
    );
    return [
      ...mendable.flatMap((finding) => quickFixes(analysis, finding, safeFixes(analysis, finding))),
      ...violations.flatMap((finding, index) => quickFixes(analysis, finding, repairFixes(analysis, repairs[index]))),
      ...mendable.flatMap((finding) => quickFixes(analysis, finding, ignoreFixes(analysis, finding), false)),
      ...[...secrets, ...options].map((fix) => codeActionOf(analysis, fix)),
    ];
  }

  private async optionalFor(revision: Revision, action: string | undefined): Promise<Fix[]> {
    if (action === undefined || !revision.verification) return [];
    const reliance = await within(1000 * TRYING_SECONDS, revision.relianceOn(action, true));
    return reliance?.kind === 'none' ? [makeOptional(revision.analysis, [action])] : [];
  }

  private async secretsFor(revision: Revision, attribute: string | undefined): Promise<Fix[]> {
    const { analysis, verification, compilation } = revision;
    if (!compilation || isFailure(compilation)) return [];
    if (!compilation.visibility.disclosures.some((one) => one.attribute === attribute && one.canBeHidden)) return [];
    const job = { ...revision.job, limits: { ...revision.job.limits, seconds: TRYING_SECONDS } };
    const input = { job, results: { verification, compilation }, attribute };
    const visibility = await revision.whileCurrent((signal) =>
      this.context.pool.run('tryHiding', input, { signal, deadlineSeconds: TRYING_SECONDS + OVERRUN_SECONDS }),
    );
    return visibility instanceof Stopped ? [] : secrecyFixes(analysis, visibility);
  }
}
