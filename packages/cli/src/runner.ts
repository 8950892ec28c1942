// The engine on the command line. A search gets a short try in this thread, which is nearly always enough and
// spares starting a worker. A longer one runs in a worker, so that it can show progress and heed Ctrl+C.
import {
  countOf,
  find,
  nextStage,
  outputOf,
  remainingStages,
  runNextStage,
  runWith,
  violationsOf,
  type Expression,
  type FindResult,
  type Job,
  type Limits,
  type Progress,
  type Protocol,
  type Results,
  type TaskInput,
  type Verification,
  type Work,
} from '@langshaw/core';
import { analyse, jobOf, type JobSettings } from '@langshaw/language';
import { OVERRUN_SECONDS, runStageInWorker, spawnThread, Stopped, WorkerPool } from '@langshaw/server';
import { Terminal } from './io/terminal';
import { type Checked, checked } from './report/checked';

export interface LimitFlags {
  timeout: number;
  memory: number;
  bindings?: number;
}

export function limitsOf({ timeout, memory, bindings }: LimitFlags): Limits {
  return { seconds: timeout, megabytes: memory, bindings };
}

const SHORT_TRY_SECONDS = 1;

/** What a command wants of the compiler. */
export type BsplSettings = Omit<JobSettings, 'limits'>;

export class Runner {
  readonly limits: Limits;
  private readonly shortLimits: Limits;
  private readonly interruption = new AbortController();

  constructor(flags: LimitFlags) {
    this.limits = limitsOf(flags);
    this.shortLimits =
      flags.timeout < 2 * SHORT_TRY_SECONDS ? this.limits : { ...this.limits, seconds: SHORT_TRY_SECONDS };
  }

  get interrupted(): boolean {
    return this.interruption.signal.aborted;
  }

  /** While `work` runs, Ctrl+C sets `interrupted` and does not end the process. */
  async catchingInterrupt<T>(work: () => Promise<T>): Promise<T> {
    const interrupt = (): void => this.interruption.abort();
    process.once('SIGINT', interrupt);
    try {
      return await work();
    } finally {
      process.off('SIGINT', interrupt);
    }
  }

  /** `name` stands beside the progress. */
  async check(name: string, text: string, settings: BsplSettings = {}): Promise<Checked> {
    const analysis = analyse(text);
    if (!analysis.verifiable) return checked(analysis);
    const job = jobOf(analysis, { ...settings, limits: this.limits });
    return checked(analysis, await this.run(name, remainingStages(job, {})), settings.wantsBspl);
  }

  run<Result>(name: string, work: Work<Result>): Promise<Result> {
    return runWith(work, async (request) => {
      if (request.task !== 'stage') return outputOf(request);
      const { job, results } = request.input as TaskInput<'stage'>;
      return this.runStage(name, job, results);
    });
  }

  async find(name: string, protocol: Protocol, query: Expression): Promise<FindResult> {
    const first = find(protocol, query, this.shortLimits);
    if (first.result !== 'inconclusive' || !this.hasMoreTime) return first;
    const { signal } = this.interruption;
    const second = await this.inWorker(name, (pool, limits, onProgress) => {
      const deadlineSeconds = limits.seconds + OVERRUN_SECONDS;
      return pool.run('find', { protocol, query, limits }, { signal, deadlineSeconds, onProgress });
    });
    return second instanceof Stopped ? first : second;
  }

  private get hasMoreTime(): boolean {
    return this.shortLimits.seconds < this.limits.seconds;
  }

  private async runStage(name: string, job: Job, results: Results): Promise<Results> {
    // The compiler has nothing to show before it is done, so a short try would be wasted.
    if (nextStage(job, results) === 'compile') return runNextStage(job, results);
    const start = performance.now();
    const first = runNextStage({ ...job, limits: this.shortLimits }, results);
    const spentMs = performance.now() - start + (results.verification?.stats.ms ?? 0);
    if (spentMs < 1000 * this.shortLimits.seconds || !this.hasMoreTime) return first;
    const second = await this.inWorker(name, (pool, limits, onProgress) =>
      runStageInWorker(pool, { ...job, limits }, results, this.interruption.signal, onProgress),
    );
    return {
      verification: first.verification && second.verification && furthest(first.verification, second.verification),
    };
  }

  private async inWorker<T>(
    name: string,
    work: (pool: WorkerPool, limits: Limits, onProgress: (progress: Progress) => void) => Promise<T>,
  ): Promise<T> {
    const terminal = new Terminal(process.stderr);
    const pool = new WorkerPool(
      (events) => spawnThread(events, this.limits.megabytes),
      (text) => terminal.print(text.split('\n').map((line) => terminal.paint(line))),
    );
    const limits = { ...this.limits, seconds: this.limits.seconds - this.shortLimits.seconds };
    const show = ({ nodes, soFar }: Progress): void => {
      const violations = soFar ? violationsOf(soFar).length : 0;
      const found = violations > 0 ? `, ${countOf(violations, 'violation')} found` : '';
      terminal.showProgress(`${countOf(nodes, 'node')} explored${found}. Ctrl+C stops. ${name}`);
    };
    try {
      return await this.catchingInterrupt(() => work(pool, limits, show));
    } finally {
      terminal.showProgress('');
      pool.drain();
    }
  }
}

/** A second try that is stopped early may have got less far than the first. It still says why the work was stopped. */
function furthest(first: Verification, second: Verification): Verification {
  const gotLessFar =
    second.stoppedBy !== undefined &&
    second.stats.nodes < first.stats.nodes &&
    violationsOf(second).length <= violationsOf(first).length;
  if (gotLessFar) return { ...first, stoppedBy: first.stoppedBy && second.stoppedBy };
  const requirements = second.requirements?.map((result, index) => {
    const earlier = first.requirements?.[index];
    if (!earlier || !result.stoppedBy) return result;
    if (!earlier.stoppedBy) return earlier;
    return result.verdict === 'inconclusive' ? { ...earlier, stoppedBy: result.stoppedBy } : result;
  });
  return { ...second, requirements };
}
