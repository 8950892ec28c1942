// The ways in which an enactment can end, with one binding of each key. Choices that do not affect each other are
// listed apart, so ten independent votes are twenty lines and not a thousand.
import { namesIn } from '../condition';
import { type Protocol, type Steps, varyingKeys } from '../protocol';
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import { type Engine, engineFor } from '../search/engine';
import { type Goal, junction, literal } from '../search/goal';
import { schedule } from '../semantics/schedule';
import { connectedComponents } from '../util/collections';
import type { Ending } from './tree';

export interface Outcomes {
  /** The actions that every finished enactment has. */
  always: string[];
  /** An outcome is one way of each choice. Any two ways of different choices can go together. */
  choices: Choice[];
  /** The keys that can have several bindings. The list is for one of each. */
  keys: string[];
  /** False where a limit was reached, so that some ways may be missing. */
  isWhole: boolean;
}

export interface Choice {
  /** The actions that it is about. */
  actions: string[];
  ways: Way[];
}

export interface Way {
  /** Those of the choice's actions that happen, in source order. The others do not. */
  actions: string[];
  /** Those among them that conflict with another action, and so say which way was taken. */
  deciding: string[];
  /** The best ending that this way allows. */
  ending: Ending;
  /** A finished enactment with that ending. */
  steps: Steps;
  /** Set by `compareOutcomes`. The steps of a lost way are about the earlier protocol. */
  change?: 'gained' | 'lost';
}

const MAX_WAYS = 50;
/** For each two ways of different choices, a search makes sure that they go together. */
const MAX_PAIRS_CHECKED = 2000;

export function outcomesOf(protocol: Protocol, limits: Limits): Outcomes {
  const outcomes: Outcomes = { always: [], choices: [], keys: varyingKeys(protocol), isWhole: true };
  const stopped = withinLimits(() => listOutcomes(engineFor(protocol, 1, new Budget(limits)), outcomes));
  return { ...outcomes, isWhole: outcomes.isWhole && !(stopped instanceof LimitReached) };
}

/** The outcomes of `protocol`, with those marked that `earlier` lacks, and those added that only `earlier` has. */
export function compareOutcomes(protocol: Protocol, earlier: Protocol, limits: Limits): Outcomes {
  const half = { ...limits, seconds: limits.seconds / 2 };
  const [now, before] = [protocol, earlier].map((version) => outcomesOf(version, half));
  const stopped = withinLimits(() => {
    const [engine, earlierEngine] = [protocol, earlier].map((version) => engineFor(version, 1, new Budget(half)));
    const losses = before.choices
      .map((choice) => ({ ...choice, ways: choice.ways.filter((way) => !hasWay(engine, choice, way)) }))
      .filter(({ ways }) => ways.length > 0);
    const heirOf = ({ actions }: Choice): Choice | undefined =>
      now.choices.find((choice) => choice.actions.some((action) => actions.includes(action)));
    // A choice that the edit has settled is listed with the one way that is left.
    for (const { actions } of losses.filter((loss) => !heirOf(loss))) {
      const ids = actions.flatMap((action) => engine.model.instancesOf(action));
      now.choices.push({ actions, ways: waysOf(engine, ids, now) });
    }
    for (const choice of now.choices) {
      for (const way of choice.ways) if (!hasWay(earlierEngine, choice, way)) way.change = 'gained';
    }
    for (const loss of losses) heirOf(loss)?.ways.push(...loss.ways.map((way): Way => ({ ...way, change: 'lost' })));
    const gone = before.always.filter(
      (action) => engine.model.instancesOf(action).length > 0 && !canHappen(engine, action),
    );
    if (gone.length === 0) return;
    const steps = earlierEngine.model.stepsOf(earlierEngine.finishWith(junction('all', [])) ?? []);
    const way: Way = { actions: gone, deciding: [], ending: 'complete', steps, change: 'lost' };
    now.choices.push({ actions: gone, ways: [way] });
  });
  return { ...now, isWhole: now.isWhole && before.isWhole && !(stopped instanceof LimitReached) };
}

/** Fills `outcomes` as it goes, so that a limit leaves what was found. With one binding, an action's index is its id. */
function listOutcomes(engine: Engine, outcomes: Outcomes): void {
  const { model } = engine;
  const ids = [...model.instances.keys()];
  const [seen, missed] = [new Set<number>(), new Set<number>()];
  const note = (steps: number[][] | undefined): void => {
    const performed = new Set(steps?.flat());
    if (steps) for (const id of ids) (performed.has(id) ? seen : missed).add(id);
  };
  for (const id of ids) {
    if (!seen.has(id)) note(engine.finishWith(literal(id)));
    if (!missed.has(id)) note(engine.finishWith(literal(id, false)));
  }
  outcomes.always = ids.filter((id) => !missed.has(id)).map((id) => model.nameOf(id));
  const varying = ids.filter((id) => seen.has(id) && missed.has(id));
  const relatives = (id: number): number[] => [
    ...model.conflicts.blockers(id),
    ...model
      .needsOf(model.instances[id].action)
      .flatMap(namesIn)
      .flatMap((name) => model.instancesBinding(name)),
  ];
  let parts = connectedComponents(
    varying,
    varying.map((id) => [id, ...relatives(id)]),
  );
  for (let merged = true; merged;) {
    outcomes.choices = [];
    for (const part of parts)
      outcomes.choices.push({ actions: part.map((id) => model.nameOf(id)), ways: waysOf(engine, part, outcomes) });
    const dependent = findDependent(engine, outcomes.choices);
    merged = dependent !== undefined;
    if (dependent) parts = connectedComponents(varying, [...parts, dependent.flatMap((index) => parts[index])]);
  }
}

function waysOf(engine: Engine, part: number[], outcomes: Outcomes): Way[] {
  const { model, run } = engine;
  const isComplete = junction(
    'all',
    model.views[0].clauses.map((clause) => literal(clause)),
  );
  const others: Goal[] = [];
  const ways: { ids: number[]; way: Way }[] = [];
  for (
    let found = engine.finishWith(junction('all', []));
    found;
    found = engine.finishWith(junction('all', others.slice()))
  ) {
    if (ways.length === MAX_WAYS) {
      outcomes.isWhole = false;
      break;
    }
    const performed = new Set(found.flat());
    const ids = part.filter((id) => performed.has(id));
    const exactly = part.map((id) => literal(id, performed.has(id)));
    others.push(
      junction(
        'any',
        part.map((id) => literal(id, !performed.has(id))),
      ),
    );
    const complete = engine.finishWith(junction('all', [...exactly, isComplete]));
    const steps =
      schedule(
        run,
        (complete ?? found).flat().sort((a, b) => a - b),
      ) ?? found;
    const isUnsafe = ids.some((a) => model.conflicts.partners(a).some((b) => ids.includes(b)));
    const isDeciding = (id: number): boolean =>
      [...model.conflicts.blockers(id), ...model.conflicts.victims(id)].length > 0;
    const named = (members: number[]): string[] => members.map((id) => model.nameOf(id));
    const ending = isUnsafe ? 'unsafe' : complete ? 'complete' : 'stuck';
    ways.push({
      ids,
      way: { actions: named(ids), deciding: named(ids.filter(isDeciding)), ending, steps: model.stepsOf(steps) },
    });
  }
  return ways.sort((a, b) => inSourceOrder(a.ids, b.ids)).map(({ way }) => way);
}

function inSourceOrder(a: number[], b: number[]): number {
  const index = a.findIndex((id, place) => id !== b[place]);
  return index < 0 ? a.length - b.length : a[index] - (b[index] ?? -1);
}

/** Two choices with no link between them can still constrain each other, through the order of what always happens. */
function findDependent(engine: Engine, choices: Choice[]): [number, number] | undefined {
  let checked = 0;
  for (const [i, first] of choices.entries()) {
    for (const [j, second] of choices.slice(0, i).entries()) {
      if ((checked += first.ways.length * second.ways.length) > MAX_PAIRS_CHECKED) return undefined;
      const goesWithAll = (a: Way): boolean =>
        second.ways.every((b) =>
          engine.finishWith(junction('all', [goalOf(engine, first, a), goalOf(engine, second, b)])),
        );
      if (!first.ways.every(goesWithAll)) return [i, j];
    }
  }
  return undefined;
}

function hasWay(engine: Engine, choice: Choice, way: Way): boolean {
  const isKnown = (action: string): boolean => engine.model.instancesOf(action).length > 0;
  return way.deciding.every(isKnown) && engine.finishWith(goalOf(engine, choice, way)) !== undefined;
}

function canHappen(engine: Engine, action: string): boolean {
  return engine.makeFeasible(engine.model.instancesOf(action)) !== undefined;
}

/** Actions that the engine's protocol lacks are left out. */
function goalOf({ model }: Engine, { actions }: Choice, way: Way): Goal {
  const literals = actions.flatMap((action) =>
    model.instancesOf(action).map((id) => literal(id, way.actions.includes(action))),
  );
  return junction('all', literals);
}
