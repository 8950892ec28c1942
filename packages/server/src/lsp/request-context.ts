// What the handlers of our own requests share.
import { OUR_BUG, runWith, type Stop, type Work } from '@langshaw/core';
import type { ServerContext } from '../context';
import type { Revision } from '../revision/revision';
import { type WorkerInput, type WorkerOutput, type WorkerTask } from '../work/tasks';
import { OVERRUN_SECONDS, Stopped } from '../work/worker-pool';

/** Thrown to answer with a sentence for the user. */
export class RequestProblem extends Error {}

export interface RequestContext {
  revision: Revision;
  server: ServerContext;
  signal: AbortSignal;
}

const STOPS: Record<Stop, string> = {
  cancelled: 'Cancelled.',
  time: 'The protocol is too large for this: the time limit was reached.',
  memory: 'The protocol is too large for this: the memory limit was reached.',
  crash: `The work has crashed. ${OUR_BUG} The language server's log has the details.`,
};

export async function inWorker<Name extends WorkerTask>(
  task: Name,
  input: WorkerInput<Name>,
  { server, signal }: RequestContext,
  deadlineSeconds = server.settings().limits.seconds + OVERRUN_SECONDS,
): Promise<WorkerOutput<Name>> {
  const result = await server.pool.run(task, input, { signal, deadlineSeconds });
  if (!(result instanceof Stopped)) return result;
  throw new RequestProblem(STOPS[result.stop]);
}

/** Runs each task of the work in a worker. */
export function inWorkers<Result>(work: Work<Result>, context: RequestContext): Promise<Result> {
  return runWith(work, ({ task, input }) => inWorker<WorkerTask>(task, input as WorkerInput<WorkerTask>, context));
}
