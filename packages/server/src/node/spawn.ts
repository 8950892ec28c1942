// A worker thread.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { type WorkerReply } from '../work/tasks';
import type { WorkerEvents, WorkerHandle } from '../work/worker-pool';

/** The verifier stops itself at its limit, by an estimate. The heap is larger, and ends a worker whose estimate is off. */
const HEAP_MARGIN_MB = 256;
/** With the larger default of Node 24, a worker that fills its heap can overshoot so far that V8 ends the whole process. */
const YOUNG_HEAP_MB = 48;

/** `script` lies beside the bundle that calls this. */
export function spawnThread(
  events: WorkerEvents,
  megabytes: number,
  script = join(__dirname, 'worker.js'),
): WorkerHandle {
  const resourceLimits = {
    maxOldGenerationSizeMb: Math.min(2 ** 20, Math.ceil(2 * megabytes) + HEAP_MARGIN_MB),
    maxYoungGenerationSizeMb: YOUNG_HEAP_MB,
  };
  const worker = new Worker(script, { execArgv: [], resourceLimits });
  worker.on('message', (reply: WorkerReply) => events.reply(reply));
  worker.on('error', (error: NodeJS.ErrnoException) =>
    events.exited(error.code === 'ERR_WORKER_OUT_OF_MEMORY' ? 'memory' : 'crash', error.stack ?? error.message),
  );
  worker.on('exit', (code) => events.exited('crash', `its worker ended with status ${code}`));
  return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
}
