// Background work of one kind, one job at a time and for the most recent text first, so that the document in
// front of the user never waits for the others. A job that is interrupted starts over later.

interface Job {
  recency: number;
  signal: AbortSignal;
  /** Does the work, and returns what delivers its result. */
  work: (signal: AbortSignal) => Promise<() => void>;
}

export class JobQueue {
  /** The most recent is last. */
  private readonly waiting: Job[] = [];
  private running = false;

  /** A job keeps its turn for `turnMs` at least. */
  constructor(private readonly turnMs: number) {}

  /** `work` must not reject, and must end soon after its signal aborts. Undefined where it was aborted while waiting. */
  run<T>(recency: number, work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
    return new Promise((resolve) => {
      if (signal.aborted) return resolve(undefined);
      const job: Job = { recency, signal, work: (turn) => work(turn).then((result) => () => resolve(result)) };
      signal.addEventListener(
        'abort',
        () => {
          const place = this.waiting.indexOf(job);
          if (place < 0) return;
          this.waiting.splice(place, 1);
          resolve(undefined);
        },
        { once: true },
      );
      this.enqueue(job);
      if (!this.running) void this.drain();
    });
  }

  private enqueue(job: Job): void {
    this.waiting.splice(this.waiting.findLastIndex(({ recency }) => recency <= job.recency) + 1, 0, job);
  }

  private async drain(): Promise<void> {
    this.running = true;
    for (let job = this.waiting.pop(); job; job = this.waiting.pop()) await this.takeTurn(job);
    this.running = false;
  }

  private async takeTurn(job: Job): Promise<void> {
    const turn = new AbortController();
    const abort = (): void => turn.abort();
    const watch = setInterval(() => (this.waiting.at(-1) ?? job).recency > job.recency && abort(), this.turnMs);
    job.signal.addEventListener('abort', abort);
    const deliver = await job.work(turn.signal);
    job.signal.removeEventListener('abort', abort);
    clearInterval(watch);
    if (turn.signal.aborted && !job.signal.aborted) this.enqueue(job);
    else deliver();
  }
}
