// What the adapter of the `bspl` package makes of several keys. It files messages in a tree, by their keys, and holds
// `nil` and `out` only against a message's own node and those above it.
import { addTo, unique } from '../../util/collections';
import { listOf } from '../../util/words';
import { hasPassed } from '../check/check';
import { checkAllLevels, type LevelOptions } from '../check/levels';
import { type Bspl, CompileError, namesWith } from '../schema';
import type { Plan } from '../translate/plan';
import { buildCandidate, type Candidate, losesNoMore } from './candidate';

export interface AdapterFit {
  candidate: Candidate;
  /** A sentence for each thing that agents on the adapter must know. */
  caveats: string[];
}

/** Adds latches where those keep the BSPL right under the adapter's rules, and says what remains. */
export function fitToAdapter(plan: Plan, candidate: Candidate, options: LevelOptions): AdapterFit {
  if (plan.varyingKeys.size === 0) return { candidate, caveats: [] };
  const holdsOnAdapter = ({ bspl }: Candidate): boolean =>
    hasPassed(checkAllLevels(plan.protocol, bspl, { ...options, asAdapter: true, stopAtFault: true }));
  const unenforced = unenforcedGuards(candidate.bspl);
  const caveats = caveatsOf(plan, candidate.bspl);
  if (unenforced.length === 0 || holdsOnAdapter(candidate)) return { candidate, caveats };

  const latched = withLatches(plan, candidate, options);
  if (latched && losesNoMore(latched, candidate) && hasPassed(latched.check) && holdsOnAdapter(latched))
    return { candidate: latched, caveats };
  const problem = `The bspl adapter does not enforce ${listOf(unenforced)}: the parameter has a key that the message lacks.`;
  return {
    candidate,
    caveats: [`${problem} Each agent must hold to that itself, as generated agents do.`, ...caveats],
  };
}

function withLatches(plan: Plan, { scheme }: Candidate, options: LevelOptions): Candidate | undefined {
  try {
    return buildCandidate(plan, { ...scheme, latched: true }, { ...options, stopAtFault: true });
  } catch (error) {
    if (error instanceof CompileError) return undefined;
    throw error;
  }
}

function caveatsOf(plan: Plan, bspl: Bspl): string[] {
  const { nests, varying, outer } = plan.model.keyStructure;
  const caveats = [...keySetsByParameter(bspl)]
    .filter(([, keySets]) => keySets.length > 1)
    .map(([name, keySets]) => {
      const places = listOf(keySets.map((keys) => `(${keys.join(', ')})`));
      return `${name} is bound under ${places}, because the source lets actions with each of these bind it.`;
    });
  if (!nests) return [`The bspl adapter cannot enact this: the keys ${listOf(varying)} do not nest.`, ...caveats];
  if (![...outer.values()].some((keys) => keys.length > 0)) return caveats;
  const stall = 'With three nested keys, the bspl adapter may not offer an agent each message that is enabled.';
  return [`${stall} Generated agents do not rely on its offers.`, ...caveats];
}

/** For each parameter but the keys, the sets of keys under which it is bound. */
function keySetsByParameter({ keys, schemas }: Bspl): Map<string, string[][]> {
  const keySets = new Map<string, string[][]>();
  for (const schema of schemas) {
    const own = namesWith(schema, 'in', 'out').filter((name) => keys.includes(name));
    for (const name of namesWith(schema, 'out').filter((other) => !keys.includes(other))) {
      if (!keySets.get(name)?.some((keySet) => keySet.join() === own.join())) addTo(keySets, name, own);
    }
  }
  return keySets;
}

function unenforcedGuards(bspl: Bspl): string[] {
  const keySets = keySetsByParameter(bspl);
  const guards = bspl.schemas.flatMap((schema) => {
    const carried = namesWith(schema, 'in', 'out');
    const isBelow = (name: string): boolean =>
      keySets
        .get(name)
        ?.flat()
        .some((key) => !carried.includes(key)) ?? false;
    return schema.parameters
      .filter(({ name, adornment }) => adornment !== 'in' && isBelow(name))
      .map(({ name, adornment }) => `"${adornment} ${name}" in ${schema.name}`);
  });
  return unique(guards);
}
