// Splits a message that no role may receive, because each role is barred from one of its attributes.
//
// Say that Order has `card`, which only the Bank may see, and `address`, which only the Courier may. Then Order goes
// without them, and each is bound just after it, in a message of its own.
import { namesIn } from '../../condition';
import { groupBy, unique, uniqueBy } from '../../util/collections';
import { adorn, type Draft, namesWith, signature } from '../schema';
import type { Scheme } from './action-messages';
import type { GeneratedNames } from './generated-names';
import type { Markers } from './markers';
import type { Plan } from './plan';

export function splitSecrets(
  drafts: Draft[],
  plan: Plan,
  { ordered = [] }: Scheme,
  names: GeneratedNames,
  markers: Markers,
): Draft[] {
  if (plan.secrets.isEmpty) return drafts;
  return [...groupBy(drafts, ({ name }) => name).values()].flatMap((morphs) => {
    const [{ name, from, origin }] = morphs;
    const action = plan.action(String(origin));
    const hasReceiver = (carried: string[]): boolean =>
      plan.protocol.roles.some((role) => role !== from && plan.secrets.mayReceive(role, carried));
    const carried = unique(morphs.flatMap((morph) => namesWith(morph, 'in', 'out')));
    if (!action || hasReceiver(carried)) return morphs;

    // An attribute that several roles can bind must stay, because the morphs settle who binds it.
    const hasOneOwner = (attribute: string): boolean =>
      unique(plan.bindersOf(attribute).map(({ role }) => role)).length === 1;
    // So must one that the action binds and must not come before.
    const required = ordered.flatMap((one) => (one.action === name ? namesIn(one.expression) : []));
    const isBoundHere = (attribute: string): boolean =>
      morphs.some((morph) => namesWith(morph, 'out').includes(attribute));
    const mustStay = (attribute: string): boolean =>
      !hasOneOwner(attribute) || (required.includes(attribute) && isBoundHere(attribute));
    const moved = carried.filter(
      (attribute) => plan.secrets.hiddenFrom(attribute).length > 0 && !mustStay(attribute) && hasReceiver([attribute]),
    );
    const bound = moved.filter(isBoundHere);
    const standIns = moved
      .filter((attribute) => !bound.includes(attribute))
      .map(
        (attribute) => [attribute, markers.forSecret(attribute, { role: from, keys: action.keys, origin })] as const,
      );
    const stripped = morphs.map((morph) => {
      const awaited = standIns.filter(([attribute]) => namesWith(morph, 'in').includes(attribute));
      const kept = morph.parameters.filter((parameter) => !moved.includes(parameter.name));
      return {
        ...morph,
        parameters: [
          ...kept,
          ...adorn(
            'in',
            awaited.map(([, marker]) => marker),
          ),
        ],
      };
    });
    const values = bound.map((attribute): Draft => ({
      name: names.valueMessage(name, attribute),
      from,
      origin,
      bindsFor: name,
      parameters: [...adorn('in', [...action.keys, name]), ...adorn('out', [attribute])],
    }));
    return [...uniqueBy(stripped, signature), ...values];
  });
}
