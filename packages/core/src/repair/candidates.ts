// Edits that might remove a violation: a list for each kind, likeliest first. None is trusted until it is verified.
import { namesIn } from '../condition';
import { type Action, carriedBy, type Protocol } from '../protocol';
import type { Model } from '../semantics/model';
import { unique } from '../util/collections';
import type { UnmetClause, UnsafePair } from '../verify/verification';
import type { Change } from './change';

/** How many actions of each sort are tried. Those nearest to the violation come first. */
const NEAREST = 12;

export function candidatesFor(model: Model, violation: UnsafePair | UnmetClause): Change[][] {
  const { protocol } = model;
  const actionsNamed = (names: string[]): Action[] =>
    unique(names).map((name) => model.instances[model.instancesOf(name)[0]].action);
  const performed = actionsNamed(
    violation.steps
      .flat()
      .map(({ action }) => action)
      .reverse(),
  ).slice(0, NEAREST);
  const involved =
    'actions' in violation ? actionsNamed(violation.actions) : actionsNamed(waitingBehind(model, violation));
  const near = unique([...involved, ...performed, ...protocol.actions.slice(0, NEAREST)]);
  const related = (a: Action, b: Action): boolean => a !== b && a.keys.some((key) => b.keys.includes(key));
  const pairs = (firsts: Action[], seconds: Action[]): [Action, Action][] =>
    firsts.flatMap((a) => seconds.filter((b) => related(a, b)).map((b): [Action, Action] => [a, b]));
  const unblocked = (a: Action, b: Action): boolean => !model.conflicts.constraint(a.name, b.name);
  const place = (action: Action): number => model.instancesOf(action.name)[0];
  const nonos = pairs(near, near).filter(
    ([a, b]) =>
      place(a) < place(b) &&
      (unblocked(a, b) || unblocked(b, a)) &&
      [a, b].some((action) => performed.includes(action)),
  );
  // Of two repairs that keep as much, the one of the earlier kind is offered first.
  return [
    'actions' in violation ? [] : performed.map(({ name }) => ({ kind: 'widen', clause: violation.clause, name })),
    nonos.sort(withinOneRoleFirst).map(([a, b]) => ({ kind: 'nono', actions: [a.name, b.name] })),
    rankings(model, unique([...involved, ...('actions' in violation ? [] : performed)])),
    pairs(performed, near)
      .filter(([a, b]) => !a.waits.includes(b.name))
      .map(([a, b]) => ({ kind: 'wait', action: a.name, awaited: b.name })),
    pairs(performed, near)
      .map(([target, source]) => [source, target])
      .filter(([a, b]) => unblocked(a, b))
      .sort(withinOneRoleFirst)
      .map(([a, b]) => ({ kind: 'nogo', source: a.name, target: b.name })),
    'actions' in violation ? tiebreaks(protocol, involved) : [],
  ];
}

/** A conflict within one role needs no handshake over a network. */
function withinOneRoleFirst([a, b]: Action[], [c, d]: Action[]): number {
  return Number(c.role === d.role) - Number(a.role === b.role);
}

/** The actions that would meet the clause, and those that they wait for. */
function waitingBehind(model: Model, { clause, steps }: UnmetClause): string[] {
  const done = new Set(steps.flat().map(({ action }) => action));
  const waiting = new Set(namesIn(model.protocol.what[clause]).flatMap((name) => model.giversOf(name)));
  for (const id of waiting) {
    if (waiting.size > NEAREST || done.has(model.nameOf(id))) continue;
    for (const name of model.needsOf(model.instances[id].action).flatMap(namesIn))
      for (const giver of model.giversOf(name)) waiting.add(giver);
  }
  return [...waiting]
    .map((id) => model.nameOf(id))
    .filter((name) => !done.has(name))
    .slice(0, NEAREST);
}

/** For each name of these actions: their role moved to the top of its ranking, or added at the bottom. */
function rankings(model: Model, actions: Action[]): Change[] {
  return actions.flatMap((action) =>
    carriedBy(action)
      .slice(0, NEAREST)
      .flatMap((attribute): Change[] => {
        const current = model.ranking(attribute);
        const others = current.filter((role) => role !== action.role);
        const orders = [
          ...(others.length === current.length ? [[...others, action.role]] : []),
          ...(others.length > 0 && current[0] !== action.role ? [[action.role, ...others]] : []),
        ];
        return orders.map((ranking) => ({ kind: 'sayso', attribute, ranking }));
      }),
  );
}

function tiebreaks(protocol: Protocol, [a, b]: Action[]): Change[] {
  const taken = new Set([
    ...protocol.sayso.map(({ attribute }) => attribute),
    ...protocol.what.flatMap(namesIn),
    ...protocol.actions.flatMap((action) => [action.name, ...carriedBy(action), ...action.waits.flatMap(namesIn)]),
  ]);
  let attribute = 'outcome';
  for (let number = 2; taken.has(attribute); number++) attribute = `outcome${number}`;
  return [
    [a.role, b.role],
    [b.role, a.role],
  ].map((ranking) => ({ kind: 'tiebreak', actions: [a.name, b.name], attribute, ranking }));
}
