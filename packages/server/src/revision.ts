// One version of one document, and all that is worked out about it. The next edit discards it, running work too.
import { type Compiled, isSafeAndLive, type Refused, undecided, type Verification } from '@langshaw/core';
import { type Analysis, compileOptions, hasErrors } from '@langshaw/language';
import { UriUtils } from 'langium';
import type { Settings } from './settings';
import type { JobQueue } from './work/job-queue';
import { pause } from './work/pause';
import { type WorkerPool, Stopped } from './work/worker-pool';
import { verifyInWorker } from './work/verify';

export interface Workshop {
  pool: WorkerPool;
  reading: JobQueue;
  verifying: JobQueue;
  compiling: JobQueue;
  settings: () => Settings;
  analyse: (text: string, uri: string) => Analysis;
  publish: (revision: Revision) => void;
}

/** Lets a burst of edits pass unread. A long text costs more to read, and so waits longer. */
const SETTLE_MS = 2;
const CHARACTERS_PER_MS = 5000;
/** After an edit has cut a verification short, the next edit may well do so too. */
const SETTLE_WHEN_SLOW_MS = 75;
/** From the edit. Most verdicts arrive by then, and go out with the static diagnostics, so that squiggles do not flicker. */
const VERDICT_WAIT_MS = 14;
const COMPILE_DELAY_MS = 250;

let revisionsMade = 0;

export class Revision {
  /** What a long verification has found so far. */
  soFar?: Verification;
  verification?: Verification;
  compilation?: Compiled | Refused;
  /** Undefined where the text is not verifiable, or the revision is discarded first. */
  readonly verified: Promise<Verification | undefined>;
  private readonly recency = revisionsMade++;
  private readonly life = new AbortController();
  private readonly verifying = new AbortController();
  private analysed?: Analysis;
  private compiling?: Promise<Compiled | Refused | undefined>;

  constructor(
    readonly uri: string,
    readonly version: number,
    private readonly text: string,
    private readonly workshop: Workshop,
    afterSlowOne: boolean,
  ) {
    this.verified = this.verify(afterSlowOne);
    void this.verified.then((verification) => this.compileForHints(verification));
  }

  get analysis(): Analysis {
    return (this.analysed ??= this.workshop.analyse(this.text, this.uri));
  }

  /** Aborts when the revision is discarded. */
  get signal(): AbortSignal {
    return this.life.signal;
  }

  get isBeingVerified(): boolean {
    return this.analysed?.verifiable === true && !this.verification;
  }

  discard(): void {
    this.life.abort();
    this.verifying.abort();
  }

  cancelVerification(): void {
    this.verifying.abort();
  }

  /** Undefined where `verified` is. */
  compiled(): Promise<Compiled | Refused | undefined> {
    return (this.compiling ??= this.compile());
  }

  private publish(): void {
    if (!this.signal.aborted) this.workshop.publish(this);
  }

  private async read(signal: AbortSignal): Promise<Analysis | undefined> {
    await pause(SETTLE_MS + this.text.length / CHARACTERS_PER_MS, signal);
    return signal.aborted ? undefined : this.analysis;
  }

  private async verify(afterSlowOne: boolean): Promise<Verification | undefined> {
    const { pool, reading, verifying, settings } = this.workshop;
    const patience = pause(afterSlowOne ? 0 : VERDICT_WAIT_MS, this.signal);
    await reading.run(this.recency, (signal) => this.read(signal), this.signal);
    if (this.signal.aborted) return undefined;
    const { verifiable, protocol } = this.analysis;
    if (!verifiable) return void this.publish();
    void patience.then(() => this.verification ?? this.publish());
    if (afterSlowOne) await pause(SETTLE_WHEN_SLOW_MS, this.signal);
    const onProgress = (soFar: Verification): void => {
      this.soFar = soFar;
      this.publish();
    };
    const verification = await verifying.run(
      this.recency,
      (signal) => verifyInWorker(pool, protocol, settings().limits, signal, onProgress),
      this.verifying.signal,
    );
    if (this.signal.aborted) return undefined;
    this.verification = verification ?? this.soFar ?? undecided('cancelled');
    this.publish();
    return this.verification;
  }

  private async compileForHints(verification?: Verification): Promise<void> {
    if (!verification || !isSafeAndLive(verification) || hasErrors(this.analysis.findings)) return;
    await pause(COMPILE_DELAY_MS, this.signal);
    await this.compiled();
  }

  private async compile(): Promise<Compiled | Refused | undefined> {
    const { pool, compiling, settings } = this.workshop;
    const verification = await this.verified;
    if (!verification || this.signal.aborted) return undefined;
    const { protocol, document } = this.analysis;
    const options = compileOptions(
      this.analysis,
      document.uri.scheme === 'untitled' ? undefined : UriUtils.basename(document.uri),
      settings().direct,
    );
    const outcome = await compiling.run(
      this.recency,
      (signal) => pool.run('compile', { protocol, verification, options }, { signal }),
      this.signal,
    );
    if (!outcome || this.signal.aborted) return undefined;
    this.compilation =
      outcome instanceof Stopped
        ? { refusal: `The compiler stopped unexpectedly: ${outcome.detail || outcome.stop}.` }
        : outcome;
    this.publish();
    return this.compilation;
  }
}
