// `what` as public parameters. A clause with an "or" gets a `doneN`, which just one role binds.
import { type Condition, namesIn } from '../../condition';
import { bestOf, unique, uniqueBy } from '../../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Markers } from './markers';
import { tooManyMorphs } from './morphs';
import type { Plan } from './plan';

/** Returns the public parameters, and adds the messages that bind each `doneN` to the markers. */
export function completion(plan: Plan, names: GeneratedNames, markers: Markers): string[] {
  const { keys, what, roles } = plan.protocol;
  const sharedKeys = keys.filter((key) => !plan.varyingKeys.has(key) && plan.carriersOf(key).length > 0);
  const keySets = keySetsOfWhat(plan).map((own) => unique([...sharedKeys, ...own]));
  const publics = [...sharedKeys];
  let count = 0;
  for (const [origin, clause] of what.entries()) {
    for (const part of conjuncts(clause)) {
      if (typeof part === 'string') {
        publics.push(part);
        continue;
      }
      const binders = namesIn(part).flatMap((name) => plan.bindersOf(name));
      const performers = binders.map(({ role }) => role);
      const role = bestOf([...performers, ...roles], (one) => performers.filter((other) => other === one).length);
      for (const keySet of keySets) {
        const done = names.done(count++, part, origin);
        const waiter = { role, origin, keys: keySet.length > 0 ? keySet : (binders[0]?.keys ?? []) };
        const ways = markers.waysToMeet(part, waiter);
        if (!ways) throw tooManyMorphs(origin);
        markers.addWays(done, ways, waiter);
        publics.push(done);
      }
    }
  }
  return unique(publics);
}

/**
 * The sets of keys for whose bindings `what` is asked. Two keys that no action has together are asked apart: a clause
 * must hold for each binding of the one and for each binding of the other, and not for each pair.
 */
function keySetsOfWhat({ protocol, model, actions }: Plan): string[][] {
  const named = protocol.what.flatMap(conjuncts).filter((part) => typeof part === 'string');
  const withOuter = (key: string): string[] => [...(model.keyStructure.outer.get(key) ?? []), key];
  const all = actions.map(({ keys }) => unique(named.filter((name) => keys.includes(name)).flatMap(withOuter)));
  const distinct = uniqueBy(all, String);
  const isWithin = (keys: string[], others: string[]): boolean =>
    keys.length < others.length && keys.every((key) => others.includes(key));
  return distinct.filter((keys) => !distinct.some((others) => isWithin(keys, others)));
}

function conjuncts(condition: Condition): Condition[] {
  return typeof condition !== 'string' && 'all' in condition ? condition.all.flatMap(conjuncts) : [condition];
}
