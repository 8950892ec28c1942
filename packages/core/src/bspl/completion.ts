// `what` as public parameters. A clause with an "or" gets a `doneN`, which just one role binds.
import { namesIn, waysToMeet } from '../condition';
import type { Condition } from '../protocol';
import { bestOf, unique } from '../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Markers } from './markers';
import { MAX_MORPHS, tooManyMorphs } from './morphs';
import type { Plan } from './plan';

/** Returns the public parameters, and adds the messages that bind each `doneN` to the markers. */
export function completion(plan: Plan, names: GeneratedNames, markers: Markers): string[] {
  const { keys, what, roles } = plan.protocol;
  const sharedKeys = keys.filter((key) => !plan.varyingKeys.has(key) && plan.carriersOf(key).length > 0);
  const named = what.flatMap(conjuncts).filter((part): part is string => keys.some((key) => key === part));
  const withOuter = named.flatMap((key) => [...(plan.model.keyStructure.outer.get(key) ?? []), key]);
  const publics = [...sharedKeys];
  let count = 0;
  for (const [origin, clause] of what.entries()) {
    for (const part of conjuncts(clause)) {
      if (typeof part === 'string') {
        publics.push(part);
        continue;
      }
      const done = names.done(count++, part, origin);
      const ways = waysToMeet(part, MAX_MORPHS);
      if (!ways) throw tooManyMorphs(origin);
      const binders = namesIn(part).flatMap((name) => plan.bindersOf(name));
      const performers = binders.map(({ role }) => role);
      const role = bestOf([...performers, ...roles], (one) => performers.filter((other) => other === one).length);
      const doneKeys = unique([...sharedKeys, ...withOuter]);
      markers.addWays(done, ways, { role, origin, keys: doneKeys.length > 0 ? doneKeys : (binders[0]?.keys ?? []) });
      publics.push(done);
    }
  }
  return unique(publics);
}

function conjuncts(condition: Condition): Condition[] {
  return typeof condition !== 'string' && 'all' in condition ? condition.all.flatMap(conjuncts) : [condition];
}
