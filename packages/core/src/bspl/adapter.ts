// What the adapter of the `bspl` package makes of several keys. It files messages in a tree, by their keys, and holds
// `nil` and `out` only against a message's own node and those above it.
import { addTo, unique } from '../util/collections';
import { listOf } from '../util/words';
import { checkBspl, type CheckOptions } from './check/check';
import type { Plan } from './plan';
import { type Bspl, CompileError, namesWith } from './schema';
import { isProved, translate, type Translation } from './translation';

export interface AdapterFit {
  translation: Translation;
  /** A sentence for each thing that agents on the adapter must know. */
  caveats: string[];
}

/** Adds latches where those keep the translation right under the adapter's rules, and says what remains. */
export function fitToAdapter(plan: Plan, translation: Translation, options: CheckOptions): AdapterFit {
  if (plan.varyingKeys.size === 0) return { translation, caveats: [] };
  const holdsOnAdapter = ({ bspl }: Translation): boolean =>
    isProved({ check: checkBspl(plan.protocol, bspl, { ...options, asAdapter: true, stopAtFault: true }) });
  const unenforced = unenforcedGuards(translation.bspl);
  const caveats = caveatsOf(plan, translation.bspl);
  if (unenforced.length === 0 || holdsOnAdapter(translation)) return { translation, caveats };

  const latched = withLatches(plan, translation, options);
  const losesNoMore = latched && latched.check.lostOutcomes.length <= translation.check.lostOutcomes.length;
  if (latched && losesNoMore && isProved(latched) && holdsOnAdapter(latched)) return { translation: latched, caveats };
  const problem = `The bspl adapter does not enforce ${listOf(unenforced)}: the parameter has a key that the message lacks.`;
  return {
    translation,
    caveats: [`${problem} Each agent must hold to that itself, as generated agents do.`, ...caveats],
  };
}

function withLatches(plan: Plan, { scheme }: Translation, options: CheckOptions): Translation | undefined {
  try {
    return translate(plan, { ...scheme, latched: true }, { ...options, stopAtFault: true });
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

function caveatsOf(plan: Plan, bspl: Bspl): string[] {
  const { nests, varying, outer } = plan.model.keyStructure;
  const caveats = [...homesOf(bspl)]
    .filter(([, homes]) => homes.length > 1)
    .map(([name, homes]) => {
      const places = listOf(homes.map((keys) => `(${keys.join(', ')})`));
      return `${name} is bound under ${places}, because the source lets actions with each of these bind it.`;
    });
  if (!nests) return [`The bspl adapter cannot enact this: the keys ${listOf(varying)} do not nest.`, ...caveats];
  if (![...outer.values()].some((keys) => keys.length > 0)) return caveats;
  const stall = 'With three nested keys, the bspl adapter may not offer an agent each message that is enabled.';
  return [`${stall} Generated agents do not rely on its offers.`, ...caveats];
}

/** For each parameter but the keys, the sets of keys under which it is bound. */
function homesOf({ keys, schemas }: Bspl): Map<string, string[][]> {
  const homes = new Map<string, string[][]>();
  for (const schema of schemas) {
    const own = namesWith(schema, 'in', 'out').filter((name) => keys.includes(name));
    for (const name of namesWith(schema, 'out').filter((other) => !keys.includes(other))) {
      if (!homes.get(name)?.some((home) => home.join() === own.join())) addTo(homes, name, own);
    }
  }
  return homes;
}

function unenforcedGuards(bspl: Bspl): string[] {
  const homes = homesOf(bspl);
  const guards = bspl.schemas.flatMap((schema) => {
    const carried = namesWith(schema, 'in', 'out');
    const isBelow = (name: string): boolean =>
      homes
        .get(name)
        ?.flat()
        .some((key) => !carried.includes(key)) ?? false;
    return schema.parameters
      .filter(({ name, adornment }) => adornment !== 'in' && isBelow(name))
      .map(({ name, adornment }) => `"${adornment} ${name}" in ${schema.name}`);
  });
  return unique(guards);
}
