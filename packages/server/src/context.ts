// What the parts of the server share.
import type { Settings } from './settings';
import type { JobQueue } from './work/job-queue';
import type { WorkerPool } from './work/worker-pool';

export interface ServerContext {
  pool: WorkerPool;
  verificationQueue: JobQueue;
  compilationQueue: JobQueue;
  relationQueue: JobQueue;
  settings: () => Settings;
  /** Has the editor ask for its inlay hints again. */
  refreshHints: () => void;
}
