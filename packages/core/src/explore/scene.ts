// An enactment described for drawing: what each step did, how it stands, and what can come next.
import { printCondition } from '../condition';
import { type Reason, whyNotFeasible, whyUnmet } from '../explain/obstacles';
import { carriedBy, type Event, printEvent, type Protocol, type Steps, varyingKeys } from '../protocol';
import { Budget, DEFAULT_LIMITS } from '../search/budget';
import { type Bindings, fits } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { type Attempt, attempt } from './attempt';
import { type Ending, endingOf } from './tableau';

export interface Scene {
  name: string;
  roles: string[];
  bindings: Bindings;
  /** The keys of which a second binding can matter. */
  varyingKeys: string[];
  /** As many of the steps asked for as are possible. */
  steps: Performed[][];
  /** Undefined while more can happen. */
  ending?: Ending;
  breaches: Breach[];
  clauses: Clause[];
  /** The keys and attributes. */
  bound: string[];
  /** The instances that are not performed. Those past `MAX_OPTIONS` are left out, feasible ones last. */
  options: Option[];
  attempts: Attempt[];
}

export interface Performed {
  event: Event;
  label: string;
  binds: string[];
  reuses: string[];
}

export interface Breach {
  /** From 0. */
  step: number;
  labels: [string, string];
  line: number;
}

export interface Clause {
  text: string;
  met: boolean;
  /** Why each way out is closed, once nothing more can happen. */
  reasons: Reason[];
}

export interface Option {
  event: Event;
  label: string;
  /** Undefined where it is feasible. Else it completes "Quote …". */
  obstacle?: string;
}

const MAX_OPTIONS = 1000;

/** `attempted` are tried together after the steps, and not performed. */
export function sceneOf(protocol: Protocol, bindings: Bindings, steps: Steps, attempted: readonly Event[] = []): Scene {
  const model = new Model(protocol, bindings, new Budget(DEFAULT_LIMITS));
  const run = new Run(model);
  const performed: Performed[][] = [];
  for (const step of steps) {
    const before = step.flatMap((event) => model.idOf(event) ?? []).map((id) => describe(run, id));
    if (
      step.some(
        ({ action, role }, index) => before[index]?.event.action !== action || before[index].event.role !== role,
      ) ||
      run.replay([step]) === 0
    )
      break;
    performed.push(before);
  }
  const feasible = run.allFeasible();
  const waiting = model.instances.map(({ id }) => id).filter((id) => !run.isTrue(id) && !run.feasible(id));
  return {
    name: protocol.name,
    roles: protocol.roles,
    bindings,
    varyingKeys: varyingKeys(protocol),
    steps: performed,
    ending: endingOf(run),
    breaches: breachesOf(run),
    clauses: protocol.what.map((clause, index) => {
      const met = run.isTrue(model.clauses[index]);
      return { text: printCondition(clause), met, reasons: met || feasible.length > 0 ? [] : whyUnmet(run, index) };
    }),
    bound: unique(performed.flat().flatMap(({ binds }) => binds)),
    options: [...feasible, ...waiting].slice(0, MAX_OPTIONS).map((id) => {
      const event = model.eventOf(id);
      return { event, label: printEvent(event), obstacle: run.feasible(id) ? undefined : whyNotFeasible(run, id) };
    }),
    attempts: attempt(run, attempted),
  };
}

/** Two where the steps tell bindings apart. */
export function bindingsOf(steps: Steps): Bindings {
  return steps.some((step) => step.some(({ keys }) => keys)) ? 2 : 1;
}

function describe(run: Run, id: number): Performed {
  const { model } = run;
  const instance = model.instances[id];
  const isBound = (name: string): boolean =>
    model.giversOf(name).some((giver) => run.isTrue(giver) && fits(instance, model.instances[giver]));
  const names = carriedBy(instance.action);
  const event = model.eventOf(id);
  return {
    event,
    label: printEvent(event),
    binds: names.filter((name) => !isBound(name)),
    reuses: names.filter(isBound),
  };
}

function breachesOf(run: Run): Breach[] {
  const { model } = run;
  return run.brokenPairs().map(([a, b]) => ({
    step: run.steps.findIndex((step) => step.includes(b)),
    labels: [printEvent(model.eventOf(a)), printEvent(model.eventOf(b))],
    line: model.conflicts.constraint(model.nameOf(a), model.nameOf(b))?.line ?? 0,
  }));
}
