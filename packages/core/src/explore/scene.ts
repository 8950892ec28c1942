// An enactment described for drawing: what each step did, how it stands, and what can come next.
import { printCondition } from '../condition';
import { causesOfUnmet, countDecisiveSteps, enablersOf, stepIndexes } from '../explain/causes';
import { type Reason, whyNotFeasible, whyUnmet } from '../explain/obstacles';
import { carriedBy, type Event, printEvent, printKeys, type Protocol, type Steps } from '../protocol';
import { Budget, DEFAULT_LIMITS } from '../budget';
import { StartedBindings } from '../semantics/bindings';
import { type Bindings, bindingsIn, isFirst } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { type Attempt, attempt } from './attempt';
import { type Ending, endingOf } from './tree';

export interface Scene {
  name: string;
  roles: string[];
  bindings: Bindings;
  /** The keys that can have several bindings in one enactment. */
  varyingKeys: string[];
  /** As many of the steps asked for as are possible. */
  steps: Performed[][];
  /** How many steps it takes to get to the point. In a stuck enactment, the steps after those only finish it. */
  decisiveSteps: number;
  /** Undefined while more must happen. */
  ending?: Ending;
  /** Once it is finished: the optional actions that are still feasible. */
  declined: Event[];
  breaches: Breach[];
  clauses: ClauseStatus[];
  /** The keys and attributes. */
  bound: string[];
  /** The instances that are not performed, feasible ones first, up to `MAX_OPTIONS`. */
  options: Option[];
  attempts: Attempt[];
}

export interface Performed {
  event: Event;
  label: string;
  binds: string[];
  /** The attributes that it could have bound, and found bound already. */
  reuses: string[];
  /** The labels of the events that gave it what it waited for. */
  awaited: string[];
  /** It breaks a rule in an audit. One that is `impossible` is only shown, after all steps. */
  fault?: 'possible' | 'impossible';
}

export interface Breach {
  /** From 0. */
  step: number;
  labels: [string, string];
  line: number;
}

export interface ClauseStatus {
  text: string;
  met: boolean;
  /** Such as "Line 2", where it is unmet for one of several bindings. */
  binding?: string;
  /** Why each way out is closed, once the enactment is finished. */
  reasons: Reason[];
}

export interface Option {
  event: Event;
  label: string;
  /** Undefined where it is feasible. Else it completes "Quote …". */
  obstacle?: string;
  /** The key of which it would start a further binding. */
  starts?: string;
  isOptional: boolean;
}

export interface SceneOptions {
  /** By default those that the steps use. With 'spare', one more of each key, so that another can be started. */
  bindings?: Bindings | 'spare';
  /** Tried together after the steps, and not performed. */
  attempted?: readonly Event[];
  /** See `Scene`. By default it is worked out from how the enactment ends. */
  decisiveSteps?: number;
  /** What an audit found to break a rule. The protocol need not have these. */
  offending?: Event[];
}

const MAX_OPTIONS = 1000;

export function sceneOf(
  protocol: Protocol,
  steps: Steps,
  { bindings: asked, attempted = [], decisiveSteps, offending = [] }: SceneOptions = {},
): Scene {
  const bindings =
    asked === undefined || asked === 'spare'
      ? bindingsIn(protocol, [...steps, offending], Number(asked === 'spare'))
      : asked;
  const model = new Model(protocol, bindings, new Budget(DEFAULT_LIMITS));
  const run = new Run(model);
  const roles = new Map(protocol.actions.map(({ name, role }) => [name, role]));
  for (const step of steps) {
    const keepsRole = ({ action, role }: Event): boolean => roles.get(action) === role;
    if (!step.every(keepsRole) || run.replay([step]) === 0) break;
  }
  const stepOf = stepIndexes(run);
  const performed = run.steps.map((step) => step.map((id) => describe(run, id, stepOf)));
  const ending = endingOf(run);
  return {
    name: protocol.name,
    roles: unique([...protocol.roles, ...offending.map(({ role }) => role)]),
    bindings,
    varyingKeys: model.keyStructure.varying,
    steps: withOffending(model, performed, offending),
    decisiveSteps: decisiveSteps ?? countDecisiveSteps(run, ending === 'stuck' ? causesOfUnmet(run) : []),
    ending,
    declined: ending && ending !== 'unsafe' ? run.allDeclined().map((id) => model.eventOf(id)) : [],
    breaches: breachesOf(run),
    clauses: clausesOf(run),
    bound: unique(performed.flat().flatMap(({ binds }) => binds)),
    options: optionsOf(run),
    attempts: attempt(run, attempted),
  };
}

function describe(run: Run, id: number, stepOf: (id: number) => number): Performed {
  const { model } = run;
  const instance = model.instances[id];
  const isEarlier = (other: number): boolean => stepOf(other) < stepOf(id);
  const wasBound = (name: string): boolean => model.carriersFitting(name, instance).some(isEarlier);
  const event = model.eventOf(id);
  return {
    event,
    label: printEvent(event),
    binds: carriedBy(instance.action).filter((name) => !wasBound(name)),
    reuses: instance.action.attributes.filter((name) => model.mayBind(instance.action, name) && wasBound(name)),
    awaited: enablersOf(run, id, stepOf).map((enabler) => printEvent(model.eventOf(enabler))),
  };
}

function withOffending(model: Model, steps: Performed[][], offending: readonly Event[]): Performed[][] {
  const impossible: Performed[] = [];
  for (const given of offending) {
    const id = model.idOf(given);
    const event = { ...(id === undefined ? given : model.eventOf(id)), role: given.role };
    const label = printEvent(event);
    const shown = [...steps.flat(), ...impossible].find((one) => one.label === label && one.event.role === event.role);
    if (shown) shown.fault ??= 'possible';
    else impossible.push({ event, label, binds: [], reuses: [], awaited: [], fault: 'impossible' });
  }
  return [...steps, ...impossible.map((one) => [one])];
}

function clausesOf(run: Run): ClauseStatus[] {
  const { model } = run;
  const isFinished = run.isFinished();
  return model.protocol.what.map((clause, index) => {
    const view = run.unmetView(index);
    const keys = view && model.keysOf(view.address);
    const reasons = view && isFinished ? whyUnmet(run, view.clauses[index]) : [];
    return { text: printCondition(clause), met: !view, binding: keys && printKeys(keys), reasons };
  });
}

/** Of the bindings that are not started, only the next one is shown, and only with what can start it. */
function optionsOf(run: Run): Option[] {
  const { model } = run;
  const started = new StartedBindings(model, run.steps.flat());
  const feasible = run.allFeasible().filter((id) => started.startsInOrder([id]));
  const isInView = (id: number): boolean =>
    isFirst(model.instances[id]) || (started.keyRestartedBy(id) === undefined && started.startsInOrder([id]));
  const waiting = [...model.instances.keys()].filter((id) => !run.isTrue(id) && !run.feasible(id) && isInView(id));
  return [...feasible, ...waiting].slice(0, MAX_OPTIONS).map((id) => {
    const event = model.eventOf(id);
    const option = { event, label: printEvent(event), isOptional: model.isOptional(id) };
    return run.feasible(id)
      ? { ...option, starts: started.keyRestartedBy(id) }
      : { ...option, obstacle: whyNotFeasible(run, id) };
  });
}

function breachesOf(run: Run): Breach[] {
  const { model } = run;
  return run.brokenPairs().map(([a, b]) => ({
    step: run.steps.findIndex((step) => step.includes(b)),
    labels: [printEvent(model.eventOf(a)), printEvent(model.eventOf(b))],
    line: model.conflicts.constraint(model.nameOf(a), model.nameOf(b))?.line ?? 0,
  }));
}
