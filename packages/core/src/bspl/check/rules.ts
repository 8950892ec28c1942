// Message schemas as rules over facts. A fact is one bit: a parameter, as carried by a message with certain bindings.
// A role knows a parameter for some keys once it has seen it in a message whose keys fit them.
import { type Address, addressesOf, addressKey, fits, restrict } from '../../semantics/instances';
import type { Model } from '../../semantics/model';
import { addTo, getOrCreate } from '../../util/collections';
import { type Bspl, namesWith, type Schema } from '../schema';

/** A schema with a binding for each of its keys. */
export interface Rule {
  schema: Schema;
  address: Address;
  sender: number;
  receiver: number;
  /** For each `in` parameter, the facts of which the sender must know one. */
  needs: bigint[];
  /** What the sender must not know: its `nil` and `out` parameters. */
  guards: bigint;
  /** What the message tells. */
  content: bigint;
  /** What it adds to the enactment: its `out` parameters and its keys. */
  binds: bigint;
  /** The facts that say that one of its `out` parameters is bound already. */
  rivals: bigint;
  /** The facts that say that a key which it binds is bound already. It would then start another enactment. */
  staleAfter: bigint;
  /** The facts after which it would start a further binding of a key, which nobody is obliged to do. */
  optionalAfter: bigint;
  /** The instance of the source's action that it performs. */
  performs?: number;
}

export class Facts {
  private readonly byName = new Map<string, { address: Address; bit: bigint }[]>();
  private count = 0n;

  add(name: string, address: Address): bigint {
    const known = this.byName.get(name)?.find((fact) => addressKey(fact.address) === addressKey(address));
    if (known) return known.bit;
    const bit = 1n << this.count++;
    addTo(this.byName, name, { address, bit });
    return bit;
  }

  /** The facts about a name whose address passes the test. */
  about(name: string, test: (address: Address) => boolean): bigint {
    return union((this.byName.get(name) ?? []).filter(({ address }) => test(address)).map(({ bit }) => bit));
  }

  fitting(name: string, address: Address): bigint {
    return this.about(name, (other) => fits(address, other));
  }

  namesIn(facts: bigint): string[] {
    return [...this.byName].filter(([, own]) => own.some(({ bit }) => bit & facts)).map(([name]) => name);
  }
}

export interface RuleOptions {
  /** Of each key that can have several. */
  bindings: number;
  /** As the `bspl` adapter does, hold `nil` and `out` only against messages with the same keys or fewer. */
  asAdapter?: boolean;
}

export function rulesOf(model: Model, bspl: Bspl, facts: Facts, { bindings, asAdapter }: RuleOptions): Rule[] {
  const { protocol, keyStructure } = model;
  const roles = new Map(protocol.roles.map((role, index) => [role, index]));
  const isKey = (name: string): boolean => bspl.keys.includes(name);
  const addresses = new Map<string, Address[]>();
  const messages = bspl.schemas.flatMap((schema) => {
    const carried = namesWith(schema, 'in', 'out');
    const keys = carried.filter(isKey);
    return getOrCreate(addresses, keys.join(' '), () => addressesOf(protocol, keys, bindings)).map((address) => ({
      schema,
      address,
      keys,
      content: union(carried.map((name) => facts.add(name, address))),
    }));
  });
  return messages.map(({ schema, address, keys, content }): Rule => {
    const outs = namesWith(schema, 'out');
    const fitting = (name: string): bigint => facts.fitting(name, address);
    const isHeeded = (other: Address): boolean => !asAdapter || other.keys.every((key) => address.keys.includes(key));
    const guarding = (name: string): bigint => facts.about(name, (other) => fits(address, other) && isHeeded(other));
    const inSameScope = (key: string): bigint => {
      const outer = keyStructure.outer.get(key);
      const scope = restrict(address, (index) => outer?.includes(keyStructure.varying[index]) ?? false);
      return outer ? facts.fitting(key, scope) : 0n;
    };
    return {
      schema,
      address,
      sender: roles.get(schema.from) ?? 0,
      receiver: roles.get(schema.to) ?? 0,
      needs: namesWith(schema, 'in').map(fitting),
      guards: union(namesWith(schema, 'nil', 'out').map(guarding)),
      content,
      binds: union([...outs, ...keys].map((name) => facts.add(name, address))),
      rivals: union(outs.map(fitting)),
      staleAfter: union(outs.filter(isKey).map(fitting)),
      optionalAfter: union(outs.filter(isKey).map(inSameScope)),
      performs: outs.flatMap((name) => model.instancesOf(name)).find((id) => fits(address, model.instances[id])),
    };
  });
}

export function canSend({ needs, guards }: Rule, known: bigint): boolean {
  return (guards & known) === 0n && needs.every((need) => (need & known) !== 0n);
}

export function union(sets: readonly bigint[]): bigint {
  return sets.reduce((a, b) => a | b, 0n);
}
