// One stage of a job in a worker. However the worker ends, there are results, with what was found by then.
import { type Job, type Progress, type Results, stopNextStage, type Verification } from '@langshaw/core';
import { OVERRUN_SECONDS, Stopped, type WorkerPool } from './worker-pool';

export async function runStageInWorker(
  pool: WorkerPool,
  job: Job,
  results: Results,
  signal: AbortSignal,
  onProgress?: (progress: Progress) => void,
): Promise<Results> {
  let soFar: Verification | undefined;
  const noteProgress = (progress: Progress): void => {
    soFar = progress.soFar;
    onProgress?.(progress);
  };
  const deadlineSeconds = job.limits.seconds + OVERRUN_SECONDS;
  const output = await pool.run('stage', { job, results }, { signal, deadlineSeconds, onProgress: noteProgress });
  return output instanceof Stopped ? stopNextStage(job, results, output.stop, soFar) : output;
}
