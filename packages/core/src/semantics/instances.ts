// Instances of actions: an action together with a binding for each of its varying keys.
import type { Action, Event, Protocol, Steps } from '../protocol';
import type { Budget } from '../budget';
import { keyStructureOf } from './keys';

/** How many bindings each varying key has: one number for all, or one for each. A key that is left out has one. */
export type Bindings = number | Record<string, number>;

/** A binding, from 1, for some of the keys that have several. */
export interface Address {
  /** Indexes into `KeyStructure.varying`, ascending. */
  keys: readonly number[];
  values: readonly number[];
}

export interface Instance extends Address {
  id: number;
  action: Action;
}

export const NO_ADDRESS: Address = { keys: [], values: [] };
const BYTES_PER_INSTANCE = 1000;

export function countOfBindings(bindings: Bindings, key: string): number {
  if (typeof bindings === 'number') return bindings;
  return Object.hasOwn(bindings, key) ? bindings[key] : 1;
}

/** In source order. The first instance of each action has binding 1 of every key. */
export function instantiate(protocol: Protocol, bindings: Bindings, budget?: Budget): Instance[] {
  const instances: Instance[] = [];
  for (const action of protocol.actions) {
    for (const { keys, values } of addressesOf(protocol, action.keys, bindings, budget))
      instances.push({ id: instances.length, action, keys, values });
  }
  return instances;
}

/** Each way to give bindings to those of these keys that have several. */
export function addressesOf(
  protocol: Protocol,
  names: readonly string[],
  bindings: Bindings,
  budget?: Budget,
): Address[] {
  const varying = bindings === 1 ? [] : keyStructureOf(protocol).varying;
  const countOf = (key: number): number => countOfBindings(bindings, varying[key]);
  const keys = names.map((name) => varying.indexOf(name)).filter((key) => key >= 0 && countOf(key) > 1);
  keys.sort((a, b) => a - b);
  budget?.reserve(keys.reduce((product, key) => product * countOf(key), BYTES_PER_INSTANCE));
  let tuples: number[][] = [[]];
  for (const key of keys) {
    tuples = tuples.flatMap((tuple) => Array.from({ length: countOf(key) }, (_, index) => [...tuple, index + 1]));
  }
  return tuples.map((values) => ({ keys, values }));
}

/** The paper's `fits`: two addresses agree on the keys that they share. */
export function fits(a: Address, b: Address): boolean {
  for (let i = 0, j = 0; i < a.keys.length && j < b.keys.length;) {
    if (a.keys[i] < b.keys[j]) i++;
    else if (a.keys[i] > b.keys[j]) j++;
    else if (a.values[i++] !== b.values[j++]) return false;
  }
  return true;
}

/** The part of an address that has only the keys that `keep` accepts. */
export function restrict(address: Address, keep: (key: number) => boolean): Address {
  if (address.keys.every(keep)) return address;
  return { keys: address.keys.filter(keep), values: address.values.filter((_, index) => keep(address.keys[index])) };
}

/** Equal for equal addresses, and empty for none. */
export function addressKey({ keys, values }: Address): string {
  return keys.length === 0 ? '' : `${keys.join()}=${values.join()}`;
}

/** Whether it has binding 1 of each of its keys. Bindings are interchangeable, so it stands for all the others. */
export function isFirst({ values }: Address): boolean {
  return values.every((value) => value === 1);
}

/** As many bindings of each key as the steps use, and `spare` more. */
export function bindingsIn(protocol: Protocol, steps: Steps, spare = 0): Record<string, number> {
  const events: Event[] = steps.flat();
  const highest = (key: string): number =>
    events.reduce((max, { keys = {} }) => Math.max(max, countOfBindings(keys, key)), 1);
  return Object.fromEntries(keyStructureOf(protocol).varying.map((key) => [key, highest(key) + spare]));
}
