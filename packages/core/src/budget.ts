// Limits on a search, and the count of what it has explored.

export interface Limits {
  seconds: number;
  /** For the tables that grow with the search, by an estimate that is the same on every machine. */
  megabytes: number;
  /** How many bindings of each key to try where keys do not nest. Two where it is left out. */
  bindings?: number;
}

export const DEFAULT_LIMITS: Limits = { seconds: 10, megabytes: 256 };

export class LimitReached extends Error {
  constructor(readonly limit: 'time' | 'memory' | 'nodes') {
    super(`the ${limit} limit was reached`);
  }
}

const PROGRESS_INTERVAL_MS = 250;

export class Budget {
  nodes = 0;
  branches = 0;
  /** Searching stops when `nodes` passes this. Unlike time, it gives the same result on every run. */
  nodeCap = Infinity;
  private bytes = 0;
  private readonly start = performance.now();
  private nextProgress = PROGRESS_INTERVAL_MS;

  constructor(
    readonly limits: Limits = DEFAULT_LIMITS,
    private readonly onProgress?: () => void,
  ) {}

  get elapsedMs(): number {
    return performance.now() - this.start;
  }

  get expired(): boolean {
    return this.elapsedMs > this.limits.seconds * 1000;
  }

  /** Reports progress when it is due. Throws when time is up. */
  tick(): void {
    if (this.expired) throw new LimitReached('time');
    if (this.onProgress && this.elapsedMs > this.nextProgress) {
      this.nextProgress = this.elapsedMs + PROGRESS_INTERVAL_MS;
      this.onProgress();
    }
  }

  countNode(): void {
    if (++this.nodes > this.nodeCap) throw new LimitReached('nodes');
    this.tick();
  }

  reserve(bytes: number): void {
    if (this.bytes + bytes > this.limits.megabytes * 2 ** 20) throw new LimitReached('memory');
    this.bytes += bytes;
  }

  /** Runs work whose tables are garbage afterward, and takes back all that it has reserved. */
  releasing<T>(work: () => T): T {
    const { bytes } = this;
    try {
      return work();
    } finally {
      this.bytes = bytes;
    }
  }

  release(bytes: number): void {
    this.bytes -= bytes;
  }
}

/** The result of `work`, or the limit that stopped it. */
export function withinLimits<T>(work: () => T): T | LimitReached {
  try {
    return work();
  } catch (error) {
    if (error instanceof LimitReached) return error;
    throw error;
  }
}

/**
 * The result of `work`, or undefined where it reaches the budget's cap on nodes. A limit of time or memory is passed on,
 * because it differs between runs and so must not shape a result.
 */
export function withinNodeCap<T>(work: () => T): T | undefined {
  const result = withinLimits(work);
  if (result instanceof LimitReached && result.limit !== 'nodes') throw result;
  return result instanceof LimitReached ? undefined : result;
}
