// What the clients may use of the server: its requests, and its workers.
export type { WorkerExit, WorkerCommand, InitMessage, WorkerInitMessage } from './browser/relay';
export { spawnThread } from './node/spawn';
export {
  type AnswerTo,
  type LinkedBspl,
  CancelNotification,
  type Check,
  type NewRequirement,
  type ParamsOf,
  type Question,
  type Questions,
  type RaceSubject,
  type Report,
  ReportNotification,
  requestType,
  type Subject,
  VerifyAgainNotification,
  type ViolationSubject,
} from './requests';
export { runStageInWorker } from './work/stage';
export { OVERRUN_SECONDS, Stopped, WorkerPool } from './work/worker-pool';
