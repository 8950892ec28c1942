// The engine on the command line. A search gets a short try in this thread, which is nearly always enough and
// spares starting a worker. A longer one runs in a worker, so that it can show progress and heed Ctrl+C.
import {
  checkRequirements,
  countOf,
  find,
  type FindResult,
  type Limits,
  type Protocol,
  type Expression,
  type RequirementResult,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type Verification,
  verify,
  violationsOf,
  withRequirements,
} from '@langshaw/core';
import { analyse } from '@langshaw/language';
import { OVERRUN_SECONDS, spawnThread, Stopped, verifyInWorker, WorkerPool } from '@langshaw/server';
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

  /** Decides all but `sees` and `never sees`, which need the compiler. */
  async check(name: string, text: string): Promise<Checked> {
    const analysis = analyse(text);
    if (!analysis.verifiable) return checked(analysis);
    const verification = await this.verify(name, analysis.protocol);
    const requirements = await this.checkRequirements(name, analysis.protocol, verification);
    return checked(analysis, withRequirements(verification, requirements));
  }

  async find(name: string, protocol: Protocol, query: Expression): Promise<FindResult> {
    const first = find(protocol, query, this.shortLimits);
    if (first.result !== 'inconclusive' || !this.hasMoreTime) return first;
    const second = await this.runTask(name, 'find', (limits) => ({ protocol, query, limits }));
    return second instanceof Stopped ? first : second;
  }

  private get hasMoreTime(): boolean {
    return this.shortLimits.seconds < this.limits.seconds;
  }

  private async verify(name: string, protocol: Protocol): Promise<Verification> {
    const first = verify(protocol, this.shortLimits);
    if (first.stats.ms < 1000 * this.shortLimits.seconds || !this.hasMoreTime) return first;
    const second = await this.inWorker(name, (pool, limits, show) =>
      verifyInWorker(pool, protocol, limits, this.interruption.signal, (soFar) =>
        show(soFar.stats.nodes, violationsOf(soFar).length),
      ),
    );
    const gotLessFar =
      second.stoppedBy !== undefined &&
      second.stats.nodes < first.stats.nodes &&
      violationsOf(second).length <= violationsOf(first).length;
    return gotLessFar ? { ...first, stoppedBy: first.stoppedBy && second.stoppedBy } : second;
  }

  private async checkRequirements(
    name: string,
    protocol: Protocol,
    verification: Verification,
  ): Promise<RequirementResult[]> {
    const first = checkRequirements(protocol, verification, this.shortLimits);
    if (first.every(({ stoppedBy }) => stoppedBy !== 'time') || !this.hasMoreTime) return first;
    const second = await this.runTask(name, 'requirements', (limits) => ({ protocol, verification, limits }));
    if (!(second instanceof Stopped))
      return second.map((result, index) => (result.stoppedBy && !first[index].stoppedBy ? first[index] : result));
    return first.map((result) => ({ ...result, stoppedBy: result.stoppedBy && second.stop }));
  }

  private runTask<Name extends TaskName>(
    name: string,
    task: Name,
    inputFor: (limits: Limits) => TaskInput<Name>,
  ): Promise<TaskOutput<Name> | Stopped> {
    return this.inWorker(name, (pool, limits, show) =>
      pool.run(task, inputFor(limits), {
        signal: this.interruption.signal,
        deadlineSeconds: limits.seconds + OVERRUN_SECONDS,
        onProgress: ({ nodes }) => show(nodes),
      }),
    );
  }

  private async inWorker<T>(
    name: string,
    work: (pool: WorkerPool, limits: Limits, show: (nodes: number, violations?: number) => void) => Promise<T>,
  ): Promise<T> {
    const pool = new WorkerPool((events) => spawnThread(events, this.limits.megabytes));
    const terminal = new Terminal(process.stderr);
    const limits = { ...this.limits, seconds: this.limits.seconds - this.shortLimits.seconds };
    const show = (nodes: number, violations = 0): void => {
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
