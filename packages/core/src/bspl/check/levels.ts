// The check with one binding of each key, then with two, and then with as many as decide it.
import type { Protocol } from '../../protocol';
import { boundOf, DEFAULT_BINDINGS } from '../../search/bound';
import type { Bindings } from '../../semantics/instances';
import { keyStructureOf } from '../../semantics/keys';
import { Model } from '../../semantics/model';
import type { Bspl } from '../schema';
import { checkBspl, type CheckOptions, type CheckResult, hasPassed } from './check';
import { cutoffOf } from './cutoff';

export interface LevelOptions extends Omit<CheckOptions, 'bindings'> {
  /** How many bindings of each key to try where keys do not nest. */
  statedBindings?: number;
  /** The source is flawed, so that the check only sorts out the schemas that can never be sent. */
  isFlawed?: boolean;
}

/** Its outcomes and its sendable schemas are for one binding of each key. */
export interface WholeCheck extends CheckResult {
  /** Where it has passed: for up to how many bindings of each key, or 'any'. */
  bindings: number | 'any';
}

/**
 * Few bindings come first, so that a fault is found soon and shown with as few as it can be. They prove nothing of more:
 * unless there is a fault, the result is decided only where the last level is.
 */
export function checkAllLevels(protocol: Protocol, bspl: Bspl, options: LevelOptions): WholeCheck {
  const { varying, nests } = keyStructureOf(protocol);
  const first = checkBspl(protocol, bspl, options);
  if (varying.length === 0) return { ...first, bindings: 'any' };
  if (options.isFlawed || !hasPassed(first)) return { ...first, bindings: 1 };
  let latest = first;
  const checkWith = (bindings: Bindings): WholeCheck => {
    // What the BSPL can reach with fewer bindings, it can reach with more.
    const requirements = options.requirements?.filter(
      (one) => one.kind !== 'possible' || latest.unreached.includes(one),
    );
    latest = checkBspl(protocol, bspl, { ...options, bindings, requirements, knownSendable: first.sendable });
    const fewest = typeof bindings === 'number' ? bindings : Math.min(...Object.values(bindings));
    return { ...latest, outcomes: first.outcomes, bindings: fewest };
  };
  const second = checkWith(DEFAULT_BINDINGS);
  if (!hasPassed(second)) return second;
  const { statedBindings = DEFAULT_BINDINGS } = options;
  if (!nests) return statedBindings > DEFAULT_BINDINGS ? checkWith(statedBindings) : second;
  const { bindings, decidesAll } = cutoffOf(protocol, bspl, options);
  const highest = Math.max(...Object.values(bindings));
  if (!decidesAll) return checkWith(Math.max(highest, boundOf(new Model(protocol)).highest));
  return { ...(highest > DEFAULT_BINDINGS ? checkWith(bindings) : second), bindings: 'any' };
}
