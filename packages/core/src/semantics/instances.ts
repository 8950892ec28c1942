// Instances of actions: an action together with a binding for each of its varying keys.
import type { Action, Event, Protocol, Steps } from '../protocol';
import type { Budget } from '../budget';
import { firstIndexWhere } from '../util/collections';
import { keyStructureOf } from './keys';

/** How many bindings each varying key has: one number for all, or one for each. A key that is left out has one. */
export type Bindings = number | Record<string, number>;

/** How many bindings a varying key has under the given bindings of the keys before it. At least 1. */
export type UnevenBindings = (key: number, before: Address) => number;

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

/** In source order, and within an action by ascending bindings. So its first instance has binding 1 of every key. */
export function instantiate(protocol: Protocol, bindings: Bindings | UnevenBindings, budget?: Budget): Instance[] {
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
  bindings: Bindings | UnevenBindings,
  budget?: Budget,
): Address[] {
  const varying = bindings === 1 ? [] : keyStructureOf(protocol).varying;
  const isUneven = typeof bindings === 'function';
  const countOf: UnevenBindings = isUneven ? bindings : (key) => countOfBindings(bindings, varying[key]);
  const own = names.map((name) => varying.indexOf(name)).filter((key) => key >= 0);
  let addresses = [NO_ADDRESS];
  budget?.reserve(BYTES_PER_INSTANCE);
  for (const key of own.sort((a, b) => a - b)) {
    if (!isUneven && countOf(key, NO_ADDRESS) === 1) continue;
    const keys = [...addresses[0].keys, key];
    addresses = addresses.flatMap((before) => {
      const length = countOf(key, before);
      budget?.reserve((length - 1) * BYTES_PER_INSTANCE);
      return Array.from({ length }, (_, index) => ({ keys, values: [...before.values, index + 1] }));
    });
  }
  return addresses;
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

/**
 * Those of `ids` that fit the viewer. `ids` has the instances of each of its actions side by side and in ascending order,
 * so a binary search finds them among thousands of bindings.
 */
export function fitting(instances: readonly Instance[], ids: readonly number[], viewer: Address): readonly number[] {
  if (viewer.keys.length === 0) return ids;
  const found: number[] = [];
  for (let start = 0; start < ids.length;) {
    const { action } = instances[ids[start]];
    const isOfNextAction = (index: number): boolean => instances[ids[index]].action !== action;
    const end = isOfNextAction(ids.length - 1) ? firstIndexWhere(start, ids.length, isOfNextAction) : ids.length;
    const orderAt = (index: number): number => compareLeadingKeys(instances[ids[index]], viewer);
    const first = firstIndexWhere(start, end, (index) => orderAt(index) >= 0);
    for (let index = first; index < end && orderAt(index) === 0; index++) {
      if (fits(instances[ids[index]], viewer)) found.push(ids[index]);
    }
    start = end;
  }
  return found;
}

/** Compares the bindings of the keys of `a`, up to the first key that `b` lacks. */
function compareLeadingKeys(a: Address, b: Address): number {
  for (let index = 0; index < a.keys.length; index++) {
    const other = b.keys.indexOf(a.keys[index]);
    if (other < 0) break;
    if (a.values[index] !== b.values[other]) return a.values[index] - b.values[other];
  }
  return 0;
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
