// One version of one document after its validation, and the engine's work on it. An edit discards it, and with it
// any work that is still running.
import {
  getOrCreate,
  isSafeAndLive,
  nextStage,
  stopNextStage,
  subjectOf,
  violationsOf,
  type Compiled,
  type Job,
  type Progress,
  type Refused,
  type Refutations,
  type Reliance,
  type RepairSearch,
  type Results,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type Verification,
} from '@langshaw/core';
import { type Analysis, jobOf } from '@langshaw/language';
import { URI, UriUtils } from 'langium';
import type { ServerContext } from '../context';
import type { JobQueue } from '../work/job-queue';
import { pause } from '../work/pause';
import { runStageInWorker } from '../work/stage';
import { OVERRUN_SECONDS, Stopped } from '../work/worker-pool';
import { Repairs } from './repairs';

/** The edit that a revision comes from. */
export interface DocumentChange {
  uri: string;
  version: number;
  /** Higher for a later edit, of any document. */
  recency: number;
  /** It has cut a verification short, so the next edit may well do so too. */
  interruptedVerification: boolean;
  /** The milliseconds since the edit before it. */
  gapMs: number;
}

const SETTLE_AFTER_INTERRUPTION_MS = 75;
/** Most verdicts arrive by then, and go out with the static diagnostics, so that squiggles do not flicker. */
const VERDICT_WAIT_MS = 10;
/** Work that nobody waits for starts only once the user has paused for this long. */
const IDLE_DELAY_MS = 250;

export class Revision {
  /** What a long verification has found so far. */
  soFar?: Verification;
  /** What makes the relations of hover exact. */
  refutations?: Refutations;
  readonly job: Job;
  /**
   * Resolves once all that needs no compiler is decided. Resolves to undefined where the text is not verifiable, or the
   * revision is discarded first.
   */
  readonly checked: Promise<Verification | undefined>;
  isDiscarded = false;
  private results: Results = {};
  /** One for each piece of work that is running. A shared signal would collect a listener for each open request. */
  private readonly running = new Set<AbortController>();
  private readonly verifying = new AbortController();
  private refuting?: Promise<Refutations | undefined>;
  private readonly reliances = new Map<string, Promise<Reliance | undefined>>();
  private readonly repairs: Repairs;
  private compiling?: Promise<Compiled | Refused | undefined>;

  /** Starts the verification. `onResult` is called whenever more is known, until the revision is discarded. */
  constructor(
    readonly edit: DocumentChange,
    readonly analysis: Analysis,
    private readonly context: ServerContext,
    private readonly onResult: (revision: Revision) => void,
  ) {
    const { limits, direct } = context.settings();
    this.job = jobOf(analysis, { limits, direct, sourceName: sourceNameOf(edit.uri) });
    this.repairs = new Repairs(context.pool, (work) => this.whileCurrent(work));
    this.checked = this.check();
    void this.checked.then((verification) => verification && this.repairInBackground(verification));
    void this.checked.then((verification) => verification && this.compileInBackground(verification));
    void this.checked.then(() => this.pause(IDLE_DELAY_MS)).then(() => this.refuted());
  }

  /** It gains the results for the requirements as they arrive. */
  get verification(): Verification | undefined {
    return this.results.verification;
  }

  get compilation(): Compiled | Refused | undefined {
    return this.results.compilation;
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

  /** Compiles on the first call. Resolves to undefined where `checked` does. */
  compiled(): Promise<Compiled | Refused | undefined> {
    return (this.compiling ??= this.compile());
  }

  /** Searches on the first call, after the verdict. Resolves to undefined where `checked` does, or the worker is stopped. */
  refuted(): Promise<Refutations | undefined> {
    return (this.refuting ??= this.refute());
  }

  /** Searches on the first call for each action, after the verdict. Resolves to undefined where `refuted` would. */
  relianceOn(action: string, isThorough: boolean): Promise<Reliance | undefined> {
    return getOrCreate(this.reliances, `${action} ${isThorough}`, () =>
      this.afterVerdict('reliance', (verification) => ({ job: this.job, verification, action, isThorough })),
    );
  }

  /** The repairs of the violation with this subject that are found within a moment. */
  async repairsOf(subject: string): Promise<RepairSearch['found']> {
    const { verification, job } = this;
    return verification
      ? this.repairs.search(subject, { protocol: job.protocol, verification, limits: job.limits })
      : [];
  }

  /** Makes the light bulb ready for the first violation. While the user types fast, it waits for a pause. */
  private async repairInBackground(verification: Verification): Promise<void> {
    const violation = violationsOf(verification).at(0);
    if (!violation || verification.stoppedBy) return;
    if (this.edit.gapMs < IDLE_DELAY_MS) await this.pause(IDLE_DELAY_MS);
    await this.repairsOf(subjectOf(violation));
  }

  private async refute(): Promise<Refutations | undefined> {
    const { protocol, limits } = this.job;
    this.refutations = await this.afterVerdict('refute', () => ({ protocol, limits }));
    if (this.refutations) this.context.refreshHints();
    return this.refutations;
  }

  /** Runs a task that only explains, and so must not delay any verdict. */
  private async afterVerdict<Name extends TaskName>(
    task: Name,
    inputOf: (verification: Verification) => TaskInput<Name>,
  ): Promise<TaskOutput<Name> | undefined> {
    const { pool, relationQueue } = this.context;
    const verification = await this.checked;
    // Whoever has cancelled the verification wants no further search.
    if (!verification || verification.stoppedBy) return undefined;
    const deadlineSeconds = this.job.limits.seconds + OVERRUN_SECONDS;
    const work = (signal: AbortSignal): Promise<TaskOutput<Name> | Stopped> =>
      pool.run(task, inputOf(this.verification ?? verification), { signal, deadlineSeconds });
    const result = await this.whileCurrent((signal) => relationQueue.run(this.edit.recency, work, signal));
    return result instanceof Stopped || this.isDiscarded ? undefined : result;
  }

  private pause(ms: number): Promise<void> {
    return this.whileCurrent((signal) => pause(ms, signal));
  }

  private publish(): void {
    if (!this.isDiscarded) this.onResult(this);
  }

  private async check(): Promise<Verification | undefined> {
    const { interruptedVerification } = this.edit;
    if (!this.analysis.verifiable) return void this.publish();
    void this.pause(interruptedVerification ? 0 : VERDICT_WAIT_MS).then(() => this.verification ?? this.publish());
    if (interruptedVerification) await this.pause(SETTLE_AFTER_INTERRUPTION_MS);
    while (!this.isDiscarded && (nextStage(this.job, this.results) ?? 'compile') !== 'compile') {
      await this.runStage(this.job, this.context.verificationQueue, this.verifying.signal);
    }
    return this.isDiscarded ? undefined : this.verification;
  }

  /** At once where a requirement waits for it. For hints alone, only when the user pauses. */
  private async compileInBackground(verification: Verification): Promise<void> {
    if (nextStage(this.job, this.results) !== 'compile') {
      if (!isSafeAndLive(verification) || this.job.hasErrors) return;
      await this.pause(IDLE_DELAY_MS);
    }
    await this.compiled();
  }

  private async compile(): Promise<Compiled | Refused | undefined> {
    if (!(await this.checked)) return undefined;
    const job = { ...this.job, wantsBspl: true };
    await this.whileCurrent((signal) => this.runStage(job, this.context.compilationQueue, signal));
    return this.compilation;
  }

  /** Runs the next stage once it has its turn, and publishes the results. */
  private async runStage(job: Job, queue: JobQueue, signal: AbortSignal): Promise<void> {
    const onProgress = ({ soFar }: Progress): void => {
      if (!soFar) return;
      this.soFar = soFar;
      this.publish();
    };
    const work = (turn: AbortSignal): Promise<Results> =>
      runStageInWorker(this.context.pool, job, this.results, turn, onProgress);
    const results = await queue.run(this.edit.recency, work, signal);
    if (this.isDiscarded) return;
    this.results = results ?? stopNextStage(job, this.results, 'cancelled', this.soFar);
    this.publish();
  }
}

/** The name of the document's file, where it has one. */
function sourceNameOf(address: string): string | undefined {
  const uri = URI.parse(address);
  return uri.scheme === 'untitled' ? undefined : UriUtils.basename(uri) || undefined;
}
