// The engine: all that other packages may use of it.
export { type Assurance, describeAssurance, GENERATED_MARK, isGenerated } from './bspl/assurance';
export type { LostOutcome } from './bspl/check/outcomes';
export {
  compile,
  type Compiled,
  type CompileOptions,
  type Delivery,
  type Handshake,
  type Refused,
} from './bspl/compile';
export { type Culprit, describeLostOutcome, type Flight, type Race } from './bspl/coordinate/race';
export { wireNames } from './bspl/print/spelling';
export { type Count, type Gathering, type Interest, namesWith, type Schema } from './bspl/schema';
export { type Condition, namesIn, printCondition, holds } from './condition';
export { describeDeclined, describeUnmet, describeUnsafe } from './verify/describe';
export { type Reason, whyNotFeasible } from './explain/obstacles';
export type { Arrow, Junction } from './explain/enablement';
export { type Conflict, type Overview, type OverviewAction, overviewOf } from './explain/overview';
export { refuteClaims, relationsOf } from './verify/refute';
export { furtherKeysOf, type Refutations, type Relation, Relations, whySafe } from './explain/relations';
export { Traps } from './explain/traps';
export type { Attempt } from './explore/attempt';
export type { OrderChange, OrderChanges } from './explore/orders';
export { type Family, isGained, type Outcome, type OutcomeChanges } from './explore/compare';
export { type Exhibits, exhibitsOf } from './explore/exhibits';
export { type Choice, type Outcomes, outcomesOf, type Way } from './explore/outcomes';
export { type Breach, type Option, type Performed, type Scene, sceneOf, type SceneOptions } from './explore/scene';
export {
  type Conclusion,
  conclusionOf,
  describeFamily,
  describeFolded,
  describeWay,
  endingLines,
  groupsOf,
  notesOn,
  questionFor,
  stepLines,
  transcript,
} from './explore/transcript';
export type { Hampering } from './explore/paper-reduction';
export type { Branch, Ending, Fork, Reduction, TreeOptions } from './explore/tree';
export {
  describeCounts,
  MAX_DRAWN_NODES,
  printStep,
  type TreeCounts,
  type WholeTree,
  wholeTree,
} from './explore/whole-tree';
export {
  typeOf,
  binds,
  type Action,
  type Each,
  type Event,
  printEach,
  namedKeys,
  printEvent,
  type Protocol,
  type Sayso,
  type Steps,
  varyingKeys,
  withOptional,
} from './protocol';
export { applyChange, type Change, fingerprint } from './repair/change';
export { cheapestFirst, rankRepairs, type Repair, type RepairSearch, searchRepairs } from './repair/repair';
export { type Reliance, relianceOn } from './repair/reliance';
export { tryHiding } from './repair/try-hiding';
export { DEFAULT_LIMITS, type Limits, Budget, LimitReached, withinLimits } from './budget';
export { type Bindings, NO_ADDRESS, addressKey, restrict, type Address, type Instance } from './semantics/instances';
export { keysInOrder, keyStructureOf, type KeyStructure } from './semantics/keys';
export type { Constraint } from './semantics/conflicts';
export { Model } from './semantics/model';
export { type Job, nextStage, type Progress, type Results, runNextStage, runStages, stopNextStage } from './pipeline';
export {
  outputOf,
  type ProgressListener,
  TASKS,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type TaskRequest,
} from './tasks';
export {
  addTo,
  getOrCreate,
  groupBy,
  unique,
  uniqueBy,
  unorderedIdentity,
  connectedComponents,
  firstIndexWhere,
} from './util/collections';
export { type Failure, isFailure, OUR_BUG } from './util/failure';
export { stronglyConnectedComponents } from './util/graph';
export {
  capitalize,
  clip,
  countOf,
  elide,
  forOneBinding,
  listOf,
  messageOf,
  padToWidth,
  widthOf,
  withEscapes,
} from './util/words';
export { DEFAULT_BINDINGS, boundOf } from './search/bound';
export { find, type FindResult } from './verify/find';
export {
  type Expression,
  isAboutVisibility,
  namesInExpression,
  printExpression,
  type Requirement,
  type OnlyAfter,
} from './requirement';
export { describeDisclosure, describeHiding, type Disclosure, type Visibility } from './bspl/check/visibility';
export {
  type DeadAction,
  type Enactment,
  scopeOfDeath,
  enactmentsOf,
  isSafeAndLive,
  type RequirementResult,
  type Verdict,
  violatedRequirements,
  type Violation,
  withRequirements,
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

export { perform, remainingStages, runHere, runWith, type Work } from './work';
export { Engine } from './search/engine';
export { junction, literal } from './search/goal';
export { StartedBindings, scopeOf } from './semantics/bindings';
export { precedenceOf, type Precedence } from './semantics/precedence';
export { Run } from './semantics/run';
export { performInOrder } from './semantics/schedule';
export { emptyBits, setBit } from './util/bits';
export { type Endings, endingsOf } from './explore/endings';
export { Closing, keyOfEach, keyOfOne } from './semantics/closing';
export { starterBehind } from './search/deadlock';
export {
  type Field,
  printType,
  SCALAR_TYPES,
  type ScalarType,
  type TypedAttribute,
  type ValueType,
} from './value-type';
