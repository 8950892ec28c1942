// One version of one document after its validation, and the engine's work on it. An edit discards it, and with it
// any work that is still running.
import {
  type Compiled,
  isAboutVisibility,
  isSafeAndLive,
  type Refused,
  type RequirementResult,
  undecided,
  undecidedRequirements,
  type Verification,
  visibilityResults,
  withRequirements,
} from '@langshaw/core';
import { type Analysis, compileOptions, hasErrors } from '@langshaw/language';
import { URI, UriUtils } from 'langium';
import type { ServerContext } from '../context';
import { pause } from '../work/pause';
import { OVERRUN_SECONDS, verifyInWorker } from '../work/verify';
import { Stopped } from '../work/worker-pool';

/** The edit that a revision comes from. */
export interface DocumentChange {
  uri: string;
  version: number;
  /** Higher for a later edit, of any document. */
  recency: number;
  /** It has cut a verification short, so the next edit may well do so too. */
  interruptedVerification: boolean;
}

const SETTLE_AFTER_INTERRUPTION_MS = 75;
/** Most verdicts arrive by then, and go out with the static diagnostics, so that squiggles do not flicker. */
const VERDICT_WAIT_MS = 10;
const COMPILE_DELAY_MS = 250;

export class Revision {
  /** What a long verification has found so far. */
  soFar?: Verification;
  /** It gains the results for the requirements as they arrive. */
  verification?: Verification;
  compilation?: Compiled | Refused;
  /** Resolves to undefined where the text is not verifiable, or the revision is discarded first. */
  readonly verified: Promise<Verification | undefined>;
  /** As `verified`, but later, with the results for all requirements that need no compiler. */
  readonly checked: Promise<Verification | undefined>;
  isDiscarded = false;
  /** One for each piece of work that is running. A shared signal would collect a listener for each open request. */
  private readonly running = new Set<AbortController>();
  private readonly verifying = new AbortController();
  private compiling?: Promise<Compiled | Refused | undefined>;

  /** Starts the verification. `onResult` is called whenever more is known, until the revision is discarded. */
  constructor(
    readonly edit: DocumentChange,
    readonly analysis: Analysis,
    private readonly context: ServerContext,
    private readonly onResult: (revision: Revision) => void,
  ) {
    this.verified = this.verify();
    this.checked = this.verified.then((verification) => verification && this.checkRequirements(verification));
    void this.checked.then((verification) => verification && this.compileInBackground(verification));
  }

  /** The name of the document's file, where it has one. */
  get sourceName(): string | undefined {
    const uri = URI.parse(this.edit.uri);
    return uri.scheme === 'untitled' ? undefined : UriUtils.basename(uri) || undefined;
  }

  get isBeingVerified(): boolean {
    return this.analysis.verifiable && !this.verification;
  }

  discard(): void {
    this.isDiscarded = true;
    this.verifying.abort();
    for (const work of this.running) work.abort();
  }

  /** Runs work with a signal of its own. That aborts when the revision is discarded, and when the work has ended. */
  async whileCurrent<T>(work: (signal: AbortSignal) => Promise<T>, controller = new AbortController()): Promise<T> {
    if (this.isDiscarded) controller.abort();
    this.running.add(controller);
    try {
      return await work(controller.signal);
    } finally {
      this.running.delete(controller);
      controller.abort();
    }
  }

  /** Resolves when the verdict is there, or after this time, or when the revision is discarded. */
  async waitForVerdict(ms: number): Promise<void> {
    await this.whileCurrent((signal) => Promise.race([this.checked, pause(ms, signal)]));
  }

  cancelVerification(): void {
    this.verifying.abort();
  }

  /** Compiles on the first call. Resolves to undefined where `verified` does. */
  compiled(): Promise<Compiled | Refused | undefined> {
    return (this.compiling ??= this.compile());
  }

  private pause(ms: number): Promise<void> {
    return this.whileCurrent((signal) => pause(ms, signal));
  }

  private publish(): void {
    if (!this.isDiscarded) this.onResult(this);
  }

  private async verify(): Promise<Verification | undefined> {
    const { pool, verificationQueue, settings } = this.context;
    const { recency, interruptedVerification } = this.edit;
    const { verifiable, protocol } = this.analysis;
    if (!verifiable) return void this.publish();
    void this.pause(interruptedVerification ? 0 : VERDICT_WAIT_MS).then(() => this.verification ?? this.publish());
    if (interruptedVerification) await this.pause(SETTLE_AFTER_INTERRUPTION_MS);
    const onProgress = (soFar: Verification): void => {
      this.soFar = soFar;
      this.publish();
    };
    const work = (signal: AbortSignal): Promise<Verification> =>
      verifyInWorker(pool, protocol, settings().limits, signal, onProgress);
    const verification = await verificationQueue.run(recency, work, this.verifying.signal);
    if (this.isDiscarded) return undefined;
    this.verification = verification ?? this.soFar ?? undecided('cancelled');
    this.publish();
    return this.verification;
  }

  private async checkRequirements(verification: Verification): Promise<Verification | undefined> {
    const { pool, verificationQueue, settings } = this.context;
    const { protocol } = this.analysis;
    const requirements = protocol.requirements?.filter((requirement) => !isAboutVisibility(requirement)) ?? [];
    if (requirements.length === 0) return verification;
    const { limits } = settings();
    const work = (signal: AbortSignal): Promise<RequirementResult[] | Stopped> =>
      pool.run(
        'requirements',
        { protocol, verification, limits },
        { signal, deadlineSeconds: limits.seconds + OVERRUN_SECONDS },
      );
    const results =
      (await verificationQueue.run(this.edit.recency, work, this.verifying.signal)) ?? new Stopped('cancelled');
    if (this.isDiscarded) return undefined;
    this.verification = withRequirements(
      verification,
      results instanceof Stopped ? undecidedRequirements(requirements, results.stop) : results,
    );
    this.publish();
    return this.verification;
  }

  /** At once where a requirement waits for it. For hints alone, only when the user pauses. */
  private async compileInBackground(verification: Verification): Promise<void> {
    if (!this.analysis.protocol.requirements?.some(isAboutVisibility)) {
      if (!isSafeAndLive(verification) || hasErrors(this.analysis.findings)) return;
      await this.pause(COMPILE_DELAY_MS);
    }
    await this.compiled();
  }

  private async compile(): Promise<Compiled | Refused | undefined> {
    const { pool, compilationQueue, settings } = this.context;
    const verification = await this.checked;
    if (!verification || this.isDiscarded) return undefined;
    const input = {
      protocol: this.analysis.protocol,
      verification,
      options: compileOptions(this.analysis, this.sourceName, settings().direct, settings().limits),
    };
    const deadlineSeconds = settings().limits.seconds + OVERRUN_SECONDS;
    const work = (signal: AbortSignal): Promise<Compiled | Refused | Stopped> =>
      pool.run('compile', input, { signal, deadlineSeconds });
    const result = await this.whileCurrent((signal) => compilationQueue.run(this.edit.recency, work, signal));
    if (!result || this.isDiscarded) return undefined;
    this.compilation =
      result instanceof Stopped
        ? { problem: `The compiler stopped unexpectedly: ${result.detail || result.stop}.` }
        : result;
    this.verification = withRequirements(verification, visibilityResults(input.protocol, this.compilation));
    this.publish();
    return this.compilation;
  }
}
