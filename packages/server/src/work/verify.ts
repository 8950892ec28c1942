// Verification in a worker. However the worker ends, the result is a verification, with what was found by then.
import { type Limits, type Protocol, undecided, type Verification } from '@langshaw/core';
import { type WorkerPool, Stopped } from './worker-pool';

/** The verifier keeps its own time limit. This is how far it may overrun before its worker is ended. */
export const OVERRUN_SECONDS = 3;

export async function verifyInWorker(
  pool: WorkerPool,
  protocol: Protocol,
  limits: Limits,
  signal: AbortSignal,
  onProgress: (soFar: Verification) => void,
): Promise<Verification> {
  let latest = undecided('cancelled');
  const result = await pool.run(
    'verify',
    { protocol, limits },
    {
      signal,
      deadlineSeconds: limits.seconds + OVERRUN_SECONDS,
      onProgress: ({ soFar }) => onProgress((latest = soFar ?? latest)),
    },
  );
  if (!(result instanceof Stopped)) return result;
  return latest.stoppedBy ? { ...latest, stoppedBy: result.stop } : latest;
}
