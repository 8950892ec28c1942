// The ways in which an enactment can end, with one binding of each key. Choices that do not affect each other are
// listed apart, so ten independent votes are twenty lines and not a thousand.
import { namesIn } from '../condition';
import { type Protocol, type Steps, varyingKeys } from '../protocol';
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import { type Engine, engineFor } from '../search/engine';
import { type Goal, junction, literal } from '../search/goal';
import { Circuit } from '../search/sat/circuit';
import { not, SatSolver } from '../search/sat/solver';
import type { Model } from '../semantics/model';
import { schedule } from '../semantics/schedule';
import { connectedComponents, minimalConflict } from '../util/collections';
import { OutcomeCircuit } from './outcome-circuit';
import type { Ending } from './tree';

export interface Outcomes {
  /** The actions that every finished enactment has. */
  always: string[];
  /** The actions that their roles may decline. */
  optional: string[];
  /** An outcome is one way of each choice. Each such combination is an outcome. */
  choices: Choice[];
  /**
   * An outcome has the worst ending of its ways, except for these. Each is some choices that `what` relates, with too many
   * combinations to list, and one combination of complete ways that is stuck.
   */
  stuckTogether: Choice[];
  /** True where no enactment meets `what`. */
  alwaysStuck: boolean;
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
  /** Those among them that are optional or conflict with another action, and so say which way was taken. */
  deciding: string[];
  /** Those of the other actions that are optional, and still feasible at the end of `steps`. */
  declined: string[];
  /** The best ending that this way allows. */
  ending: Ending;
  /** A finished enactment with that ending. */
  steps: Steps;
}

const MAX_WAYS = 50;
const MAX_WAYS_COMBINED = 32;

export function outcomesOf(protocol: Protocol, limits: Limits): Outcomes {
  const outcomes: Outcomes = {
    always: [],
    optional: protocol.actions.filter(({ isOptional }) => isOptional).map(({ name }) => name),
    choices: [],
    stuckTogether: [],
    alwaysStuck: false,
    keys: varyingKeys(protocol),
    isWhole: true,
  };
  const stopped = withinLimits(() => listOutcomes(engineFor(protocol, 1, new Budget(limits)), outcomes));
  return { ...outcomes, isWhole: outcomes.isWhole && !(stopped instanceof LimitReached) };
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
  outcomes.alwaysStuck = engine.finishWith(meetsWhat(model)) === undefined;
  for (const id of ids) {
    if (!seen.has(id)) note(engine.finishWith(literal(id)));
    if (!missed.has(id)) note(engine.finishWith(literal(id, false)));
  }
  outcomes.always = ids.filter((id) => !missed.has(id)).map((id) => model.nameOf(id));
  const varying = ids.filter((id) => seen.has(id) && missed.has(id));
  const relatives = (id: number): number[] => [
    ...model.conflicts.blockers(id),
    ...model.awaitedBy(model.instances[id].action).flatMap((name) => model.instancesBinding(name)),
  ];
  let parts = connectedComponents(
    varying,
    varying.map((id) => [id, ...relatives(id)]),
  );
  for (let merged = true; merged;) {
    outcomes.choices = [];
    for (const part of parts) outcomes.choices.push(choiceOf(engine, part, outcomes));
    const dependent = findDependentChoices(engine, outcomes);
    merged = dependent !== undefined;
    if (dependent) parts = connectedComponents(varying, [...parts, dependent.flatMap((index) => parts[index])]);
  }
  combineByWhat(engine, outcomes);
}

/** Ways that are each complete in some outcome can be stuck together. So the choices that such a clause relates become one. */
function combineByWhat(engine: Engine, outcomes: Outcomes): void {
  const { model } = engine;
  const { choices } = outcomes;
  const findings = model.protocol.what.flatMap((clause, index) => {
    const binders = new Set(namesIn(clause).flatMap((name) => model.carriersOf(name).map((action) => action.name)));
    const related = choices.filter(({ actions }) => actions.some((action) => binders.has(action)));
    const goals = [
      literal(model.views[0].clauses[index], false),
      ...related.map((one) => takesCompleteWay(model, one)),
    ];
    const stuck = related.length > 1 && engine.finishWith(junction('all', goals));
    return stuck ? [{ related, stuck }] : [];
  });
  const links = findings.map(({ related }) => related);
  outcomes.choices = connectedComponents(choices, links).flatMap((linked) => {
    const finding = findings.find(({ related }) => linked.includes(related[0]));
    if (!finding) return linked;
    const combinations = linked.reduce((product, { ways }) => product * ways.length, 1);
    if (combinations <= MAX_WAYS_COMBINED) return [choiceOf(engine, instancesIn(model, linked), outcomes)];
    const part = instancesIn(model, finding.related);
    const actions = part.map((id) => model.nameOf(id));
    outcomes.stuckTogether.push({ actions, ways: [wayThrough(engine, part, finding.stuck)] });
    return linked;
  });
  const placeOf = ({ actions }: Choice): number => model.instancesOf(actions[0])[0];
  outcomes.choices.sort((a, b) => placeOf(a) - placeOf(b));
}

function takesCompleteWay(model: Model, { actions, ways }: Choice): Goal {
  const goals = ways.filter(({ ending }) => ending === 'complete').map((way) => goalOf(model, actions, way.actions));
  return junction('any', goals);
}

/** In ascending order. */
function instancesIn(model: Model, choices: Choice[]): number[] {
  return choices.flatMap(({ actions }) => actions.flatMap((action) => model.instancesOf(action))).sort((a, b) => a - b);
}

/** The choice about these instances, which are in ascending order. */
function choiceOf(engine: Engine, part: number[], outcomes: Pick<Outcomes, 'isWhole'>): Choice {
  const others: Goal[] = [];
  const ways: { ids: number[]; way: Way }[] = [];
  for (;;) {
    const found = engine.finishWith(junction('all', others.slice()));
    if (found && ways.length === MAX_WAYS) outcomes.isWhole = false;
    if (!found || ways.length === MAX_WAYS) break;
    const performed = new Set(found.flat());
    others.push(
      junction(
        'any',
        part.map((id) => literal(id, !performed.has(id))),
      ),
    );
    ways.push({ ids: part.filter((id) => performed.has(id)), way: wayThrough(engine, part, found) });
  }
  ways.sort((a, b) => inSourceOrder(a.ids, b.ids));
  return { actions: part.map((id) => engine.model.nameOf(id)), ways: ways.map(({ way }) => way) };
}

/** The way that a finished enactment takes through the instances of a choice. */
function wayThrough(engine: Engine, part: number[], found: number[][]): Way {
  const { model, run } = engine;
  const performed = new Set(found.flat());
  const ids = part.filter((id) => performed.has(id));
  const isUnsafe = ids.some((a) => model.conflicts.partners(a).some((b) => ids.includes(b)));
  const exactly = part.map((id) => literal(id, performed.has(id)));
  const best = (...goals: Goal[]): number[][] | undefined =>
    engine.finishWith(junction('all', [...exactly, ...goals, ...(isUnsafe ? [] : [isSafe(model)])]));
  const complete = best(meetsWhat(model));
  const shown = complete ?? best() ?? found;
  const steps =
    schedule(
      run,
      shown.flat().sort((a, b) => a - b),
    ) ?? shown;
  const isDeciding = (id: number): boolean =>
    model.isOptional(id) || [...model.conflicts.blockers(id), ...model.conflicts.victims(id)].length > 0;
  const named = (members: number[]): string[] => members.map((id) => model.nameOf(id));
  const ending = isUnsafe ? 'unsafe' : complete ? 'complete' : 'stuck';
  for (const step of steps) run.perform(step);
  const declined = named(part.filter((id) => model.isOptional(id) && run.feasible(id)));
  run.undoTo(0);
  return {
    actions: named(ids),
    deciding: named(ids.filter(isDeciding)),
    declined,
    ending,
    steps: model.stepsOf(steps),
  };
}

function meetsWhat({ views }: Model): Goal {
  return junction(
    'all',
    views[0].clauses.map((clause) => literal(clause)),
  );
}

function isSafe(model: Model): Goal {
  const keeps = (pair: number[]): Goal =>
    junction(
      'any',
      pair.map((id) => literal(id, false)),
    );
  return junction('all', breakablePairs(model).map(keeps));
}

/** The `nono` pairs of two roles. One role never breaks its own. */
function breakablePairs(model: Model): number[][] {
  return model.instances.flatMap(({ id }) =>
    model.conflicts
      .partners(id)
      .filter((other) => id < other && !model.sameRole(id, other))
      .map((other) => [id, other]),
  );
}

function inSourceOrder(a: number[], b: number[]): number {
  const index = a.findIndex((id, place) => id !== b[place]);
  return index < 0 ? a.length - b.length : a[index] - (b[index] ?? -1);
}

/**
 * Choices with no link between them can still constrain each other, through the order of what always happens. So the
 * solver looks for one way of each choice that together are no outcome. Returns the indexes of the choices to blame.
 */
function findDependentChoices(engine: Engine, { always, choices }: Outcomes): number[] | undefined {
  if (choices.length < 2) return undefined;
  const { model, budget } = engine;
  return budget.releasing(() => {
    const solver = new SatSolver(budget);
    const circuit = new Circuit(solver);
    const picks = choices.map(({ ways }) => ways.map(() => solver.addVariable()));
    const literals = new Map(always.map((action) => [action, circuit.always]));
    for (const [index, { actions, ways }] of choices.entries()) {
      solver.addClause(picks[index]);
      circuit.requireAtMostOne(picks[index]);
      for (const action of actions)
        literals.set(action, circuit.any(picks[index].filter((_, place) => ways[place].actions.includes(action))));
    }
    const combination = new OutcomeCircuit(
      model,
      circuit,
      (action) => literals.get(action) ?? not(circuit.always),
      budget,
    );
    solver.addClause([combination.mayBeNoOutcome()]);
    while (solver.solve(Infinity)) {
      const picked = picks.map((own, index) => choices[index].ways[own.findIndex((pick) => solver.isTrue(pick))]);
      if (combination.endingOfSolution() !== undefined) continue;
      const goalOfChoice = (index: number): Goal => goalOf(model, choices[index].actions, picked[index].actions);
      const goTogether = (some: number[]): boolean => !!engine.finishWith(junction('all', some.map(goalOfChoice)));
      return minimalConflict([...choices.keys()], goTogether);
    }
    return undefined;
  });
}

/** That of `actions`, just those in `happening` happen. */
function goalOf(model: Model, actions: string[], happening: string[]): Goal {
  const literals = actions.flatMap((action) =>
    model.instancesOf(action).map((id) => literal(id, happening.includes(action))),
  );
  return junction('all', literals);
}
