// What a worker can do: the engine's tasks, and an audit.
import { auditOf, type AuditSubjects, type Log } from '@langshaw/audit';
import { isFailure, messageOf, type Progress, type ProgressListener, TASKS } from '@langshaw/core';

const WORKER_TASKS = {
  ...TASKS,
  audit: (input: { subjects: AuditSubjects; logs: Log[] }) => {
    const audit = auditOf(input.subjects, input.logs);
    return isFailure(audit) ? audit : audit.listing();
  },
};

export type WorkerTask = keyof typeof WORKER_TASKS;
export type WorkerInput<Name extends WorkerTask> = Parameters<(typeof WORKER_TASKS)[Name]>[0];
export type WorkerOutput<Name extends WorkerTask> = ReturnType<(typeof WORKER_TASKS)[Name]>;

export interface WorkerRequest {
  task: WorkerTask;
  input: unknown;
}

/** A worker answers each request with any number of `progress`, then its output or the stack of a crash. */
export type WorkerReply = { progress: Progress } | { output: unknown } | { crash: string };

export function runTask({ task, input }: WorkerRequest, reply: (reply: WorkerReply) => void): void {
  const run = WORKER_TASKS[task] as (input: unknown, report: ProgressListener) => unknown;
  try {
    reply({ output: run(input, (progress) => reply({ progress })) });
  } catch (error) {
    reply({ crash: (error instanceof Error && error.stack) || messageOf(error) });
  }
}
