// What is certainly bound once an action has occurred. It tells which adornments cannot go together:
// "in Quote, out price" is no morph if every Quote binds price. It may miss a certainty, and never claims a false one.
import { partsOf } from '../condition';
import type { Action, Condition } from '../protocol';
import { getOrCreate } from '../util/collections';

/** Sets of names as the bits of a bigint. */
export class NameSets {
  private readonly bits = new Map<string, bigint>();

  bit(name: string): bigint {
    return getOrCreate(this.bits, name, () => 1n << BigInt(this.bits.size));
  }

  of(names: Iterable<string>): bigint {
    let set = 0n;
    for (const name of names) set |= this.bit(name);
    return set;
  }

  namesIn(set: bigint): string[] {
    return [...this.bits].filter(([, bit]) => set & bit).map(([name]) => name);
  }
}

export interface Dependencies {
  /** What the action itself always binds. */
  own: (action: Action) => bigint;
  needs: (action: Action) => Condition[];
  /** The actions that can be the first to bind a name. */
  givers: (name: string) => Action[];
  /** Which names in the action's past count. */
  mask?: (action: Action) => bigint;
}

export interface Certainty {
  after: (action: Action) => bigint;
  /** What is bound whenever the condition holds. */
  given: (condition: Condition) => bigint;
}

/** Actions mostly stand after those that they name. Each further pass follows one more reference backwards. */
const PASSES = 4;

export function certainty(actions: readonly Action[], sets: NameSets, dependencies: Dependencies): Certainty {
  const known = new Map(actions.map((action) => [action, dependencies.own(action)]));
  const after = (action: Action): bigint => known.get(action) ?? 0n;
  const common = (options: bigint[]): bigint => options.reduce((a, b) => a & b, options[0] ?? 0n);
  const given = (condition: Condition): bigint => {
    if (typeof condition === 'string') return sets.bit(condition) | common(dependencies.givers(condition).map(after));
    const parts = partsOf(condition).map(given);
    return 'any' in condition ? common(parts) : parts.reduce((a, b) => a | b, 0n);
  };
  for (let pass = 0, changed = true; changed && pass < PASSES; pass++) {
    changed = false;
    for (const action of actions) {
      const now = after(action) | (given({ all: dependencies.needs(action) }) & (dependencies.mask?.(action) ?? -1n));
      changed ||= now !== after(action);
      known.set(action, now);
    }
  }
  return { after, given };
}
