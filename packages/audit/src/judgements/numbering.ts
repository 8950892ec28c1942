// A log names a binding by the value of its key, and a model by a number. This translates, for one enactment.
import {
  type Action,
  type Address,
  addTo,
  getOrCreate,
  type Instance,
  type KeyStructure,
  keyStructureOf,
  NO_ADDRESS,
  type Protocol,
  scopeOf,
} from '@langshaw/core';
import type { Entry } from './entries';
import { type KeyValues, printKeyValues } from '../report/report';

/** The JSON of each value of a key in one scope, with the addresses that wait for its number. */
type Scope = Map<string, Address[]>;

export class Numbering {
  readonly keyStructure: KeyStructure;
  /** The address of each entry. */
  readonly addresses: Address[];
  /** For a key under given bindings of its outer keys, its values in the order of their numbers. */
  private readonly values = new Map<string, string[]>();

  /** Values are numbered in sorted order, so the order of the entries makes no difference. */
  constructor(protocol: Protocol, entries: readonly Entry[]) {
    const { varying } = (this.keyStructure = keyStructureOf(protocol));
    const keysByAction = new Map<Action, number[]>();
    const keysOf = (action: Action): number[] =>
      getOrCreate(keysByAction, action, () => [...varying.keys()].filter((key) => action.keys.includes(varying[key])));
    const addresses = entries.map(({ action }): Address => ({ keys: keysOf(action), values: NO_ADDRESS.values }));
    // Outer keys come first, so an address has their numbers by the time that its scope is asked for.
    for (const key of varying.keys()) {
      const scopes = new Map<string, Scope>();
      for (const [index, address] of addresses.entries()) {
        if (address.keys[address.values.length] !== key) continue;
        const value = entries[index].keyValues[address.values.length];
        const scope = getOrCreate(scopes, scopeOf(this, address, key), (): Scope => new Map());
        addTo(scope, value, address);
      }
      for (const [name, scope] of scopes) {
        const sorted = [...scope.keys()].sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
        for (const [index, value] of sorted.entries())
          for (const address of scope.get(value) ?? []) address.values = address.values.concat(index + 1);
        this.values.set(name, sorted);
      }
    }
    this.addresses = addresses;
  }

  /** Equal for two enactments for which `count` is the same. */
  get signature(): string {
    return [...this.values]
      .map(([scope, { length }]) => `${scope}:${roundedUp(length)}`)
      .sort()
      .join(';');
  }

  /** At least as many bindings of the key as the logs have under the address's bindings of its outer keys. */
  count(key: number, address: Address): number {
    return roundedUp(this.values.get(scopeOf(this, address, key))?.length ?? 0);
  }

  /** A binding that no log has is left out. */
  keyValuesOf(address: Address): KeyValues {
    const entries = address.keys.flatMap((key, index) => {
      const value = this.values.get(scopeOf(this, address, key))?.[address.values[index] - 1];
      return value === undefined ? [] : [[this.keyStructure.varying[key], JSON.parse(value) as string] as const];
    });
    return Object.fromEntries(entries);
  }

  /** `Ship`, or `Ship for Line "a7"`. */
  label(instance: Instance): string {
    const keys = printKeyValues(this.keyValuesOf(instance));
    return keys ? `${instance.action.name} for ${keys}` : instance.action.name;
  }
}

/** Rounds up by less than a quarter, so that large enactments of about the same size can share a model. */
function roundedUp(count: number): number {
  const unit = 2 ** Math.max(0, Math.floor(Math.log2(count)) - 2);
  return Math.ceil(count / unit) * unit;
}
