// `what` as public parameters. A clause with an "or" gets a `doneN`, which just one role binds.
import { namesIn, waysToMeet } from '../condition';
import type { Condition } from '../protocol';
import { bestOf, unique, uniqueBy } from '../util/collections';
import type { GeneratedNames } from './generated-names';
import { MAX_MORPHS, tooManyMorphs } from './morphs';
import type { Plan } from './plan';
import { adorn, type Draft, signature } from './schema';

export function completion(plan: Plan, names: GeneratedNames): { publics: string[]; drafts: Draft[] } {
  const { keys, what, roles } = plan.protocol;
  const publics = keys.filter((key) => !plan.varyingKeys.has(key) && plan.carriersOf(key).length > 0);
  const drafts: Draft[] = [];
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
      const performers = namesIn(part)
        .flatMap((name) => plan.bindersOf(name))
        .map(({ role }) => role);
      const from = bestOf(roles, (role) => performers.filter((performer) => performer === role).length);
      publics.push(done);
      for (const way of ways.filter((needed) => needed.every((name) => plan.bindersOf(name).length > 0))) {
        const needed = unique([...way.flatMap((name) => keysOf(plan, name)), ...way]);
        drafts.push({
          name: `${way[0]}-${done}`,
          from,
          origin,
          parameters: [...adorn('in', needed), ...adorn('out', [done])],
        });
      }
    }
  }
  return { publics: unique(publics), drafts: uniqueBy(drafts, signature) };
}

function conjuncts(condition: Condition): Condition[] {
  return typeof condition !== 'string' && 'all' in condition ? condition.all.flatMap(conjuncts) : [condition];
}

/** The keys that are bound whenever the name is. */
function keysOf(plan: Plan, name: string): string[] {
  const [first, ...rest] = plan.bindersOf(name);
  const common = first.keys.filter((key) => rest.every(({ keys }) => keys.includes(key)));
  return common.length > 0 ? common : first.keys;
}
