// Work of several tasks, written once. It yields each task, and whoever runs it chooses the thread for that task.
import { type Job, nextStage, type Results } from './pipeline';
import { outputOf, type TaskInput, type TaskName, type TaskOutput, type TaskRequest } from './tasks';

export type Work<Result> = Generator<TaskRequest, Result, unknown>;

/** Use it as `const output = yield* perform(…)`. */
export function* perform<Name extends TaskName>(task: Name, input: TaskInput<Name>): Work<TaskOutput<Name>> {
  return (yield { task, input }) as TaskOutput<Name>;
}

/** Performs each stage of the job that `earlier` lacks. */
export function* remainingStages(job: Job, earlier: Results): Work<Results> {
  let results = earlier;
  while (nextStage(job, results)) results = yield* perform('stage', { job, results });
  return results;
}

/** Runs each task in this thread. */
export function runHere<Result>(work: Work<Result>): Result {
  let next = work.next();
  while (!next.done) next = work.next(outputOf(next.value));
  return next.value;
}

/** `run` resolves to the output of a task. */
export async function runWith<Result>(
  work: Work<Result>,
  run: (request: TaskRequest) => Promise<unknown>,
): Promise<Result> {
  let next = work.next();
  while (!next.done) next = work.next(await run(next.value));
  return next.value;
}
