// The engine: all that other packages may use of it.
export { type Assurance, ASSURANCES, isGenerated } from './bspl/assurance';
export { compile, type Compiled, type CompileOptions, type Handshake, type Refused } from './bspl/compile';
export type { Culprit, Flight, Race } from './bspl/race';
export { type Condition, namesIn, printCondition } from './condition';
export { describeUnmet, describeUnsafe } from './explain/counterexamples';
export type { Reason } from './explain/obstacles';
export { bindersOf, type Link, type Relations, relationsOf, whySafe } from './explain/relations';
export { Traps } from './explain/traps';
export type { Attempt } from './explore/attempt';
export { bindingsOf, type Breach, type Option, type Performed, type Scene, sceneOf } from './explore/scene';
export type { Branch, Census, Ending, Fork } from './explore/tableau';
export { endingLines, stepLines, transcript } from './explore/transcript';
export { type Action, type Event, printEvent, type Protocol, type Sayso, type Steps, varyingKeys } from './protocol';
export { applyChange, type Change, fingerprint } from './repair/change';
export { bestFirst, type Repair, repairs } from './repair/repair';
export { DEFAULT_LIMITS, type Limits } from './search/budget';
export type { Bindings } from './semantics/instances';
export { Model } from './semantics/model';
export {
  type Progress,
  runTask,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type TaskReply,
  type TaskRequest,
} from './tasks';
export { addTo, getOrCreate, groupBy, unique, uniqueBy } from './util/collections';
export { type Failure, isFailure } from './util/failure';
export { clip, countOf, elide, listOf, messageOf, widthOf } from './util/words';
export { find, type FindResult, type Query } from './verify/find';
export {
  isSafeAndLive,
  type Property,
  type Stop,
  subjectOf,
  undecided,
  type UnmetClause,
  type UnsafePair,
  type Verification,
  violationsOf,
} from './verify/verification';
export { verify } from './verify/verify';
