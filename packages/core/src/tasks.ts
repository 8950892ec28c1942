// The work that can take long, as plain data in and out, so that any kind of worker can do it.
import { overviewOf } from './explain/overview';
import { type Refutations, Relations } from './explain/relations';
import { compareOutcomes } from './explore/compare';
import { exhibitsOf } from './explore/exhibits';
import { compareOrders } from './explore/orders';
import { outcomesOf } from './explore/outcomes';
import { sceneOf, type SceneOptions } from './explore/scene';
import { forkAt, hamperingAfter, type TreeTask } from './explore/tree';
import { MAX_COUNTED_NODES, wholeTree } from './explore/whole-tree';
import { runNextStage, type Job, type Progress, type Results } from './pipeline';
import type { Protocol, Steps } from './protocol';
import { relianceOn } from './repair/reliance';
import { searchRepairs } from './repair/repair';
import { tryHiding } from './repair/try-hiding';
import type { Expression } from './requirement';
import type { Limits } from './budget';
import { Model } from './semantics/model';
import { find } from './verify/find';
import { refuteClaims } from './verify/refute';
import type { Verification } from './verify/verification';

export type ProgressListener = (progress: Progress) => void;

interface TwoVersions {
  before: Protocol;
  after: Protocol;
  limits: Limits;
}

export const TASKS = {
  stage: (input: { job: Job; results: Results }, report: ProgressListener) =>
    runNextStage(input.job, input.results, report),
  find: (input: { protocol: Protocol; query: Expression; limits: Limits }, report: ProgressListener) =>
    find(input.protocol, input.query, input.limits, { onProgress: (nodes) => report({ nodes }) }),
  repair: searchRepairs,
  reliance: relianceOn,
  tryHiding: (input: { job: Job; results: Results; attribute?: string }) =>
    tryHiding(input.job, input.results, input.attribute),
  refute: (input: { protocol: Protocol; limits: Limits }) => refuteClaims(input.protocol, input.limits),
  overview: (input: { protocol: Protocol; refutations?: Refutations; unsafePairs: [string, string][] }) =>
    overviewOf(new Relations(new Model(input.protocol), input.refutations), input.unsafePairs),
  scene: (input: { protocol: Protocol; steps: Steps } & SceneOptions) => sceneOf(input.protocol, input.steps, input),
  fork: forkAt,
  hampering: hamperingAfter,
  wholeTree,
  countTree: (input: TreeTask & { verification?: Verification }) =>
    wholeTree({ ...input, maxNodes: MAX_COUNTED_NODES }).counts,
  outcomes: (input: { protocol: Protocol; limits: Limits }) => outcomesOf(input.protocol, input.limits),
  compareOutcomes: (input: TwoVersions) => compareOutcomes(input.before, input.after, input.limits),
  compareOrders: (input: TwoVersions) => compareOrders(input.before, input.after, input.limits),
  exhibits: (input: { protocol: Protocol; verification: Verification; limits: Limits }) =>
    exhibitsOf(input.protocol, input.verification, input.limits),
};

export type TaskName = keyof typeof TASKS;
export type TaskInput<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type TaskOutput<Name extends TaskName> = ReturnType<(typeof TASKS)[Name]>;

export interface TaskRequest {
  task: TaskName;
  input: unknown;
}

/** Runs one task in this thread. */
export function outputOf({ task, input }: TaskRequest, report: ProgressListener = () => undefined): unknown {
  return (TASKS[task] as (input: unknown, report: ProgressListener) => unknown)(input, report);
}
