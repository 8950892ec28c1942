// What is certainly bound before an action can happen. It may miss a certainty, and never claims a false one.
import { partsOf } from '../condition';
import { type Action, carriedBy, type Condition } from '../protocol';
import { getOrCreate } from '../util/collections';
import type { Model } from './model';

/** The rules of waiting. The compiler has others than the source, because a message may leave an attribute unbound. */
export interface Dependencies {
  /** The names that the action always binds. */
  binds: (action: Action) => string[];
  needs: (action: Action) => Condition[];
  /** The actions of which one has happened wherever the name is bound. */
  suppliers: (name: string) => Action[];
}

/** Actions mostly stand after those that they name. Each further pass follows one more reference backwards. */
const MAX_PASSES = 4;

/**
 * A fact is one bit: that an action with certain keys has bound a certain name. A set of facts is about one instance,
 * and holds only what fits that instance. So a fact passes through an action only if the action has all its keys.
 */
export class Precedence {
  private readonly bits = new Map<string, bigint>();
  private readonly byName = new Map<string, bigint>();
  private readonly byKeys = new Map<string, { keys: string[]; facts: bigint }>();
  private readonly afterAction = new Map<Action, bigint>();
  private readonly beforeAction = new Map<Action, bigint>();

  constructor(
    actions: readonly Action[],
    private readonly dependencies: Dependencies,
  ) {
    for (const action of actions) {
      const own = dependencies.binds(action).map((name) => this.addFact(name, action.keys));
      this.afterAction.set(action, union(own));
    }
    const passing = new Map<string, bigint>();
    for (let pass = 0, changed = true; changed && pass < MAX_PASSES; pass++) {
      changed = false;
      for (const action of actions) {
        const before = this.given({ all: dependencies.needs(action) });
        const mask = getOrCreate(passing, action.keys.join(' '), () => this.factsWithin(action.keys));
        const after = this.after(action) | (before & mask);
        changed ||= after !== this.after(action);
        this.beforeAction.set(action, before);
        this.afterAction.set(action, after);
      }
    }
  }

  /** Whether each instance of the action finds the name bound. */
  isBoundBefore(name: string, action: Action): boolean {
    return ((this.beforeAction.get(action) ?? 0n) & this.factsAbout(name)) !== 0n;
  }

  /** The facts for any instance that fits a performed instance of the action. */
  after(action: Action): bigint {
    return this.afterAction.get(action) ?? 0n;
  }

  /** The facts that each say that one of these names is bound. */
  factsAbout(...names: string[]): bigint {
    return union(names.map((name) => this.byName.get(name) ?? 0n));
  }

  private given(condition: Condition): bigint {
    if (typeof condition === 'string') {
      return intersection(this.dependencies.suppliers(condition).map((supplier) => this.after(supplier)));
    }
    const parts = partsOf(condition).map((part) => this.given(part));
    return 'any' in condition ? intersection(parts) : union(parts);
  }

  private addFact(name: string, keys: string[]): bigint {
    const keySet = keys.toSorted().join(' ');
    const bit = getOrCreate(this.bits, `${name} ${keySet}`, () => 1n << BigInt(this.bits.size));
    this.byName.set(name, this.factsAbout(name) | bit);
    getOrCreate(this.byKeys, keySet, () => ({ keys, facts: 0n })).facts |= bit;
    return bit;
  }

  private factsWithin(keys: string[]): bigint {
    const groups = [...this.byKeys.values()].filter((group) => group.keys.every((key) => keys.includes(key)));
    return union(groups.map(({ facts }) => facts));
  }
}

/** By the rules of the source. */
export function precedenceOf(model: Model): Precedence {
  const suppliers = new Map<string, Action[]>();
  return new Precedence(model.protocol.actions, {
    binds: (action) => [action.name, ...carriedBy(action)],
    needs: (action) => model.needsOf(action),
    suppliers: (name) =>
      getOrCreate(suppliers, name, () =>
        withRelays(model.carriersOf(name), (action) => action.name === name || model.mayBind(action, name)),
      ),
  });
}

/**
 * The carriers of a name that can bind it, and those that can pass it on to further instances: a carrier that lacks a
 * key of another carrier binds the name for every binding of that key.
 */
export function withRelays(carriers: readonly Action[], canBind: (action: Action) => boolean): Action[] {
  const allKeys = new Set(carriers.flatMap(({ keys }) => keys));
  return carriers.filter((action) => canBind(action) || action.keys.length < allKeys.size);
}

function union(sets: bigint[]): bigint {
  return sets.reduce((a, b) => a | b, 0n);
}

function intersection(sets: bigint[]): bigint {
  return sets.reduce((a, b) => a & b, sets[0] ?? 0n);
}
