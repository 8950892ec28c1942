// The engine on the command line. A search gets a short try in this thread, which is nearly always enough and
// spares starting a worker. A longer one runs in a worker, so that it can show progress and heed Ctrl+C.
import {
  countOf,
  find,
  type FindResult,
  type Limits,
  type Protocol,
  type Query,
  verify,
  violationsOf,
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

  async check(name: string, text: string): Promise<Checked> {
    const analysis = analyse(text);
    if (!analysis.verifiable) return checked(analysis);
    const first = verify(analysis.protocol, this.shortLimits);
    if (first.stats.ms < 1000 * this.shortLimits.seconds || this.shortLimits.seconds === this.limits.seconds)
      return checked(analysis, first);
    const second = await this.inWorker(name, (pool, limits, show) =>
      verifyInWorker(pool, analysis.protocol, limits, this.interruption.signal, (soFar) =>
        show(soFar.stats.nodes, violationsOf(soFar).length),
      ),
    );
    const gotLessFar =
      second.stoppedBy !== undefined &&
      second.stats.nodes < first.stats.nodes &&
      violationsOf(second).length <= violationsOf(first).length;
    return checked(analysis, gotLessFar ? { ...first, stoppedBy: first.stoppedBy && second.stoppedBy } : second);
  }

  async find(name: string, protocol: Protocol, query: Query): Promise<FindResult> {
    const first = find(protocol, query, this.shortLimits);
    if (first.result !== 'inconclusive' || this.shortLimits.seconds === this.limits.seconds) return first;
    const second = await this.inWorker(name, (pool, limits, show) =>
      pool.run(
        'find',
        { protocol, query, limits },
        {
          signal: this.interruption.signal,
          deadlineSeconds: limits.seconds + OVERRUN_SECONDS,
          onProgress: ({ nodes }) => show(nodes),
        },
      ),
    );
    return second instanceof Stopped ? first : second;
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
