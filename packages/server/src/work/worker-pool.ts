// Workers for the engine's tasks. The engine never yields, so a task is cancelled by ending its worker.
import type { Progress, Stop } from '@langshaw/core';
import { type WorkerInput, type WorkerOutput, type WorkerReply, type WorkerRequest, type WorkerTask } from './tasks';

export interface WorkerEvents {
  reply: (reply: WorkerReply) => void;
  /** For a crash, `detail` is its stack where there is one. */
  exited: (stop: 'memory' | 'crash', detail: string) => void;
}

export interface WorkerHandle {
  post: (request: WorkerRequest) => void;
  terminate: () => void;
}

export type Spawn = (events: WorkerEvents) => WorkerHandle;

/** A task ended with no output. */
export class Stopped {
  constructor(readonly stop: Stop) {}
}

/** A task keeps its own time limit. This is how far it may overrun before its worker is ended. */
export const OVERRUN_SECONDS = 3;

export interface RunOptions {
  signal?: AbortSignal;
  /** For a task that fails to keep its own time limit. */
  deadlineSeconds?: number;
  onProgress?: (progress: Progress) => void;
}

interface Job extends RunOptions {
  request: WorkerRequest;
  settle: (result: unknown) => void;
}

interface Slot {
  worker: WorkerHandle;
  job?: Job;
  timer?: ReturnType<typeof setTimeout>;
}

const MAX_WORKERS = 6;
const MAX_IDLE = 2;
/** Most cancelled tasks end by then, which keeps their worker and its compiled code. */
const GRACE_MS = 50;
const MAX_TIMER_MS = 2 ** 31 - 1;

export class WorkerPool {
  private readonly slots = new Set<Slot>();
  private readonly queue = new Set<Job>();

  constructor(
    private readonly spawn: Spawn,
    private readonly logError: (text: string) => void,
  ) {}

  /** Never rejects. After the signal aborts, it resolves at once. */
  run<Name extends WorkerTask>(
    task: Name,
    input: WorkerInput<Name>,
    options: RunOptions = {},
  ): Promise<WorkerOutput<Name> | Stopped> {
    const { signal } = options;
    if (signal?.aborted) return Promise.resolve(new Stopped('cancelled'));
    return new Promise((resolve) => {
      const abort = (): void => this.abort(job);
      const settle = (result: unknown): void => {
        signal?.removeEventListener('abort', abort);
        resolve(result as WorkerOutput<Name> | Stopped);
      };
      const job: Job = { ...options, request: { task, input }, settle };
      signal?.addEventListener('abort', abort);
      this.queue.add(job);
      this.dispatch();
    });
  }

  /** Starts a worker ahead of need, unless one is idle. */
  warm(): void {
    if (this.idle().length === 0 && this.slots.size < MAX_WORKERS) this.addSlot();
  }

  /** Ends every worker. The pool can be used again. */
  drain(): void {
    for (const job of this.queue) job.settle(new Stopped('cancelled'));
    this.queue.clear();
    for (const slot of this.slots) this.retire(slot, new Stopped('cancelled'));
  }

  private idle(): Slot[] {
    return [...this.slots].filter(({ job }) => !job);
  }

  private dispatch(): void {
    for (const job of this.queue) {
      this.warm();
      const slot = this.idle().at(0);
      if (!slot) return;
      this.queue.delete(job);
      slot.job = job;
      if (job.deadlineSeconds !== undefined) this.retireAfter(slot, 1000 * job.deadlineSeconds, 'time');
      slot.worker.post(job.request);
    }
  }

  private addSlot(): void {
    const slot: Slot = {
      worker: this.spawn({
        reply: (reply) => this.receive(slot, reply),
        exited: (stop, detail) => (stop === 'crash' ? this.crash(slot, detail) : this.retire(slot, new Stopped(stop))),
      }),
    };
    this.slots.add(slot);
  }

  private receive(slot: Slot, reply: WorkerReply): void {
    const { job } = slot;
    if (!job || !this.slots.has(slot)) return;
    if ('progress' in reply) {
      if (!job.signal?.aborted) job.onProgress?.(reply.progress);
      return;
    }
    if ('crash' in reply) return this.crash(slot, reply.crash);
    clearTimeout(slot.timer);
    slot.job = undefined;
    job.settle(reply.output);
    this.dispatch();
    for (const spare of this.idle().slice(MAX_IDLE)) this.retire(spare, new Stopped('cancelled'));
  }

  private crash(slot: Slot, stack: string): void {
    // A worker that we have ended ourselves reports an exit too.
    if (!this.slots.has(slot)) return;
    this.logError(`A worker of Langshaw has crashed: ${stack}`);
    this.retire(slot, new Stopped('crash'));
  }

  private abort(job: Job): void {
    this.queue.delete(job);
    job.settle(new Stopped('cancelled'));
    for (const slot of this.slots) if (slot.job === job) this.retireAfter(slot, GRACE_MS, 'cancelled');
  }

  private retireAfter(slot: Slot, ms: number, stop: Stop): void {
    clearTimeout(slot.timer);
    slot.timer = setTimeout(() => this.retire(slot, new Stopped(stop)), Math.min(ms, MAX_TIMER_MS));
  }

  private retire(slot: Slot, result: Stopped): void {
    if (!this.slots.delete(slot)) return;
    clearTimeout(slot.timer);
    slot.worker.terminate();
    slot.job?.settle(result);
    this.dispatch();
  }
}
