// The searches for repairs of one revision's violations.
import { getOrCreate, type RepairSearch, subjectOf, type TaskInput, violationsOf } from '@langshaw/core';
import { OVERRUN_SECONDS, Stopped, type WorkerPool } from '../work/worker-pool';

/** A search, the wait for the verdict and the trying of each edit together stay within a second. */
const SEARCH_SECONDS = 0.6;

interface SearchState {
  result?: RepairSearch;
  running?: Promise<void>;
}

export class Repairs {
  /** By the subject of the violation. */
  private readonly searches = new Map<string, SearchState>();

  /** `whileCurrent` runs work with a signal that aborts when the revision is discarded. */
  constructor(
    private readonly pool: WorkerPool,
    private readonly whileCurrent: <T>(work: (signal: AbortSignal) => Promise<T>) => Promise<T>,
  ) {}

  /**
   * A search that ran out of time goes on from where it was. If it has found repairs by then, those are returned at
   * once, and a later call gets what it finds meanwhile.
   */
  async search(
    subject: string,
    { protocol, verification, limits }: Pick<TaskInput<'repair'>, 'protocol' | 'verification' | 'limits'>,
  ): Promise<RepairSearch['found']> {
    const violation = violationsOf(verification).find((candidate) => subjectOf(candidate) === subject);
    if (!violation) return [];
    const state = getOrCreate(this.searches, subject, (): SearchState => ({}));
    const goOn = async (): Promise<void> => {
      const task = {
        protocol,
        verification,
        violation,
        limits: { ...limits, seconds: SEARCH_SECONDS },
        earlier: state.result,
      };
      const result = await this.whileCurrent((signal) =>
        this.pool.run('repair', task, { signal, deadlineSeconds: SEARCH_SECONDS + OVERRUN_SECONDS }),
      );
      if (!(result instanceof Stopped)) state.result = result;
      state.running = undefined;
    };
    if (!state.result?.isFinished) state.running ??= goOn();
    if (!state.result?.found.length) await state.running;
    return state.result?.found ?? [];
  }
}
