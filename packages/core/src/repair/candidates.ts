// Edits that might remove a violation: a list for each kind, likeliest first. None is trusted until it is verified.
import { mapNames, namesIn, type Condition } from '../condition';
import { Relations } from '../explain/relations';
import { type Action, carriedBy, type Event, type Protocol, type Steps } from '../protocol';
import { isAboutVisibility, namesInExpression } from '../requirement';
import { Closing, keyOfEach } from '../semantics/closing';
import type { Model } from '../semantics/model';
import { unique } from '../util/collections';
import type { RequirementResult, UnmetClause, Violation } from '../verify/verification';
import type { Change } from './change';

/** How many actions of each sort are tried. Those nearest to the violation come first. */
const MAX_ACTIONS = 12;

/** The actions around a violation. */
interface Neighbourhood {
  model: Model;
  /** Those of the counterexample, last first. */
  performed: Action[];
  /** The unsafe pair, the actions that would have met the clause, or those that the requirement names. */
  involved: Action[];
  /** Both of those, and the first actions of the protocol. */
  near: Action[];
}

type Pair = [Action, Action];

/** Of two repairs that cost the same, the one of the earlier kind is offered first. */
export function candidatesFor(model: Model, violation: Violation): Change[][] {
  if ('verdict' in violation) return candidatesForRequirement(model, violation);
  const isUnsafe = 'actions' in violation;
  const involved = isUnsafe ? violation.actions : waitingBehind(model, violation);
  const around = neighbourhoodOf(model, violation.steps, involved);
  return [
    isUnsafe ? [] : around.performed.map(({ name }) => ({ kind: 'widen', clause: violation.clause, name })),
    isUnsafe ? [] : obligations(violation.declined),
    newNonos(around),
    newRankings(model, isUnsafe ? around.involved : unique([...around.involved, ...around.performed])),
    newWaits(around),
    newNogos(around),
    someToEach(around),
    isUnsafe ? tiebreaks(model.protocol, around.involved) : [],
  ];
}

/** Only to make actions optional adds endings. Each other edit rules some out, and so needs a counterexample. */
function candidatesForRequirement(model: Model, { line, enactment, obligatory }: RequirementResult): Change[][] {
  if (obligatory) return [[{ kind: 'optional', actions: obligatory }]];
  const requirement = model.protocol.requirements?.find((candidate) => candidate.line === line);
  if (!requirement || !enactment || isAboutVisibility(requirement)) return [];
  const carriers = namesInExpression(requirement.expression).flatMap((name) => model.carriersOf(name));
  const involved = carriers.map(({ name }) => name).slice(0, MAX_ACTIONS);
  const around = neighbourhoodOf(model, enactment.steps.slice(0, enactment.decisiveSteps), involved);
  if (requirement.kind !== 'only-after')
    return [obligations(enactment.declined), newWaits(around), newNonos(around), newNogos(around), someToEach(around)];
  if (requirement.eachKey !== undefined)
    return [gathering(model, model.carriersOf(requirement.action)[0], requirement.expression), newNogos(around)];
  // An attribute in an action's own list would be bound or carried by it, so the action waits for its binders.
  const asActions = mapNames(requirement.expression, (name) => {
    const binders = new Relations(model).bindersOf(name).map((binder) => binder.name);
    return model.instancesOf(name).length > 0 ? name : binders.length === 1 ? binders[0] : { any: binders };
  });
  const awaited = typeof asActions !== 'string' && 'all' in asActions ? asActions.all : [asActions];
  const isSame = (change: Change): boolean =>
    change.kind === 'wait' &&
    change.action === requirement.action &&
    JSON.stringify(change.awaited) === JSON.stringify(awaited);
  return [
    [{ kind: 'wait', action: requirement.action, awaited }, ...newWaits(around).filter((other) => !isSame(other))],
  ];
}

function neighbourhoodOf(model: Model, steps: Steps, involvedNames: string[]): Neighbourhood {
  const actionsNamed = (names: string[]): Action[] => unique(names).map((name) => model.carriersOf(name)[0]);
  const lastFirst = steps
    .flat()
    .map(({ action }) => action)
    .reverse();
  const performed = actionsNamed(lastFirst).slice(0, MAX_ACTIONS);
  const involved = actionsNamed(involvedNames);
  const near = unique([...involved, ...performed, ...model.protocol.actions.slice(0, MAX_ACTIONS)]);
  return { model, performed, involved, near };
}

function obligations(declined: Event[] = []): Change[] {
  return unique(declined.map(({ action }) => action)).map((action) => ({ kind: 'obligatory', action }));
}

function newNonos({ model, performed, near }: Neighbourhood): Change[] {
  const placeOf = (action: Action): number => model.instancesOf(action.name)[0];
  const isInSourceOrder = ([a, b]: Pair): boolean => placeOf(a) < placeOf(b);
  const isNew = ([a, b]: Pair): boolean => !blocks(model, a, b) || !blocks(model, b, a);
  const cutsCounterexample = (pair: Pair): boolean => pair.some((action) => performed.includes(action));
  const pairs = pairsOf(near, near).filter((pair) => isInSourceOrder(pair) && isNew(pair) && cutsCounterexample(pair));
  return pairs.sort(withinOneRoleFirst).map(([a, b]) => ({ kind: 'nono', actions: [a.name, b.name] }));
}

function newNogos({ model, performed, near }: Neighbourhood): Change[] {
  const pairs = pairsOf(performed, near).filter(([target, source]) => !blocks(model, source, target));
  return pairs
    .sort(withinOneRoleFirst)
    .map(([target, source]) => ({ kind: 'nogo', source: source.name, target: target.name }));
}

function newWaits({ performed, near }: Neighbourhood): Change[] {
  const pairs = pairsOf(performed, near).filter(([action, awaited]) => !action.waits.includes(awaited.name));
  return pairs.map(([action, awaited]) => ({ kind: 'wait', action: action.name, awaited: [awaited.name] }));
}

function someToEach({ model, performed }: Neighbourhood): Change[] {
  return performed.flatMap((action) => action.waits.flatMap((wait) => gathering(model, action, wait)));
}

/** Lets the action wait for the condition for each binding. The protocol must have an action that closes the key. */
function gathering(model: Model, action: Action, condition: Condition): Change[] {
  const key = keyOfEach(model.protocol, action, condition);
  if (key === undefined) return [];
  const closers = new Closing(model).closersOf(action, key).filter((closer) => closer !== action);
  return closers.map(({ name }) => ({ kind: 'each', action: action.name, item: { key, condition }, closer: name }));
}

/** For each name of these actions: their role added at the bottom of its ranking, or moved to the top. */
function newRankings(model: Model, actions: Action[]): Change[] {
  const changes: Change[] = [];
  for (const action of actions) {
    for (const attribute of carriedBy(action).slice(0, MAX_ACTIONS)) {
      const current = model.ranking(attribute);
      const others = current.filter((role) => role !== action.role);
      const isUnlisted = others.length === current.length;
      const isOutranked = others.length > 0 && current[0] !== action.role;
      if (isUnlisted) changes.push({ kind: 'sayso', attribute, ranking: [...others, action.role] });
      if (isOutranked) changes.push({ kind: 'sayso', attribute, ranking: [action.role, ...others] });
    }
  }
  return changes;
}

function tiebreaks(protocol: Protocol, [a, b]: Action[]): Change[] {
  const taken = new Set([
    ...protocol.sayso.map(({ attribute }) => attribute),
    ...protocol.what.flatMap(namesIn),
    ...protocol.actions.flatMap((action) => [action.name, ...carriedBy(action), ...action.waits.flatMap(namesIn)]),
  ]);
  let attribute = 'outcome';
  for (let number = 2; taken.has(attribute); number++) attribute = `outcome${number}`;
  const rankedAs = (...ranking: string[]): Change => ({
    kind: 'tiebreak',
    actions: [a.name, b.name],
    attribute,
    ranking,
  });
  return [rankedAs(a.role, b.role), rankedAs(b.role, a.role)];
}

/** Two different actions that share a key. */
function pairsOf(firsts: Action[], seconds: Action[]): Pair[] {
  const areRelated = (a: Action, b: Action): boolean => a !== b && a.keys.some((key) => b.keys.includes(key));
  return firsts.flatMap((a) => seconds.filter((b) => areRelated(a, b)).map((b): Pair => [a, b]));
}

function blocks(model: Model, blocker: Action, victim: Action): boolean {
  return model.conflicts.constraint(blocker.name, victim.name) !== undefined;
}

/** A conflict within one role needs no handshake over a network. */
function withinOneRoleFirst([a, b]: Pair, [c, d]: Pair): number {
  return Number(c.role === d.role) - Number(a.role === b.role);
}

/** The actions that would meet the clause, and those that they wait for. */
function waitingBehind(model: Model, { clause, steps, keys }: UnmetClause): string[] {
  // Where the clause fails for one binding, an action may have happened for another.
  const done = new Set(keys ? [] : steps.flat().map(({ action }) => action));
  const carriersOf = (names: string[]): Action[] => names.flatMap((name) => model.carriersOf(name));
  const waiting = new Set(carriersOf(namesIn(model.protocol.what[clause])));
  for (const action of waiting) {
    if (waiting.size > MAX_ACTIONS || done.has(action.name)) continue;
    for (const carrier of carriersOf(model.awaitedBy(action))) waiting.add(carrier);
  }
  const names = [...waiting].map(({ name }) => name);
  return names.filter((name) => !done.has(name)).slice(0, MAX_ACTIONS);
}
