// What an edit did to the outcomes. Both versions are split into the same choices and asked the same questions, so what
// one gains, the other loses.
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import { mapNames } from '../condition';
import type { Protocol } from '../protocol';
import type { Expression } from '../requirement';
import { type Engine, engineFor } from '../search/engine';
import { type Goal, goalOfExpression, junction, literal } from '../search/goal';
import type { Model } from '../semantics/model';
import { connectedComponents, unique } from '../util/collections';
import { breakablePairs, type Choice, findWay, type Outcomes, outcomesOf, type Way, waysOf } from './outcomes';

/**
 * The outcomes of `protocol`, with the ways marked that `earlier` lacks, and those added that only `earlier` has.
 * A way that ends differently is both lost and gained.
 */
export function compareOutcomes(protocol: Protocol, earlier: Protocol, limits: Limits): Outcomes {
  const third = { ...limits, seconds: limits.seconds / 3 };
  const [now, before] = [protocol, earlier].map((version) => outcomesOf(version, third));
  if (!now.isWhole && now.choices.length === 0) return now;
  const result = { ...now, isWhole: now.isWhole && before.isWhole };
  const choices = withinLimits(() => {
    const budget = new Budget(third);
    const engines = [protocol, earlier].map((version) => engineFor(version, 1, budget));
    const names = unique([...protocol.actions, ...earlier.actions].map(({ name }) => name));
    const compared = commonParts(names, now, before).map((actions) => compareChoice(engines, actions, result));
    const isMarked = compared.some(({ ways }) => ways.some(({ change }) => change));
    return isMarked || !result.isWhole ? compared : [...compared, ...changedEnding(engines, names)];
  });
  if (choices instanceof LimitReached) return { ...now, isWhole: false };
  return { ...result, always: now.always.filter((action) => before.always.includes(action)), choices };
}

/** Choices of the two versions that share an action are one. So are all actions that are certain in only one version. */
function commonParts(names: string[], now: Outcomes, before: Outcomes): string[][] {
  const parts = [...now.choices, ...before.choices].map(({ actions }) => actions);
  const varying = new Set(parts.flat());
  const turned = names.filter(
    (name) => !varying.has(name) && now.always.includes(name) !== before.always.includes(name),
  );
  const members = names.filter((name) => varying.has(name) || turned.includes(name));
  return connectedComponents(members, [...parts, turned]);
}

function compareChoice([engine, earlier]: Engine[], actions: string[], outcomes: Outcomes): Choice {
  const isIn = (other: Engine, way: Way): boolean => findWay(other, actions, way.actions)?.ending === way.ending;
  const present = waysOf(engine, actions, outcomes).map((way): Way =>
    isIn(earlier, way) ? way : { ...way, change: 'gained' },
  );
  const lost = waysOf(earlier, actions, outcomes).filter((way) => !isIn(engine, way));
  return { actions, ways: [...present, ...lost.map((way): Way => ({ ...way, change: 'lost' }))] };
}

/**
 * For two versions with the same outcomes. A way shows only its best ending, so an outcome can still end differently.
 * Returns the first such one, in an order that is the same from both sides, as a choice about all actions.
 */
function changedEnding(engines: Engine[], names: string[]): Choice[] {
  const [engine] = engines;
  const { model } = engine;
  const [endsWell, endedWell] = engines.map((version) => completionOf(version.model));
  const differs = { any: [{ all: [endsWell, { not: endedWell }] }, { all: [{ not: endsWell }, endedWell] }] };
  const goals: Goal[] = [goalOfExpression(differs, true, (action) => model.instancesOf(action).at(0))];
  if (!engine.finishWith(junction('all', goals.slice()))) return [];
  const happening: string[] = [];
  for (const action of names.toSorted()) {
    for (const id of model.instancesOf(action)) {
      const isNeeded = !engine.finishWith(junction('all', [...goals, literal(id, false)]));
      goals.push(literal(id, isNeeded));
      if (isNeeded) happening.push(action);
    }
  }
  const ways = engines.flatMap((version, index): Way[] => {
    const way = findWay(version, names, happening);
    return way ? [{ ...way, deciding: [], change: index === 0 ? 'gained' : 'lost' }] : [];
  });
  return [{ actions: names, ways }];
}

/** That an outcome is complete and breaks no `nono`, in terms of actions alone. */
function completionOf(model: Model): Expression {
  const byActions = (name: string): { any: string[] } => ({ any: model.carriersOf(name).map((action) => action.name) });
  const breaches = breakablePairs(model).map((pair) => ({ all: pair.map((id) => model.nameOf(id)) }));
  return { all: [mapNames({ all: model.protocol.what }, byActions), { not: { any: breaches } }] };
}
