// Instances of actions: an action together with a binding for each of its varying keys.
import { type Action, type Event, type Protocol, varyingKeys } from '../protocol';
import type { Budget } from '../search/budget';

export interface Instance {
  id: number;
  action: Action;
  /** The binding, 1 or 2, of each key that has two. */
  at: ReadonlyMap<string, number>;
}

export type Bindings = 1 | 2;

const ONE_BINDING: ReadonlyMap<string, number> = new Map();
const BYTES_PER_INSTANCE = 1000;

/** In source order. The first instance of each action has binding 1 of every key. */
export function instantiate(protocol: Protocol, bindings: Bindings, budget?: Budget): Instance[] {
  const varying = new Set(bindings === 2 ? varyingKeys(protocol) : []);
  const instances: Instance[] = [];
  for (const action of protocol.actions) {
    const keys = action.keys.filter((key) => varying.has(key));
    budget?.reserve(2 ** keys.length * BYTES_PER_INSTANCE);
    for (let choice = 0; choice < 2 ** keys.length; choice++) {
      const at = keys.length ? new Map(keys.map((key, index) => [key, 1 + ((choice >> index) & 1)])) : ONE_BINDING;
      instances.push({ id: instances.length, action, at });
    }
  }
  return instances;
}

/** The paper's `fits`: two instances agree on the keys that they share. */
export function fits(a: Instance, b: Instance): boolean {
  if (a.at.size === 0 || b.at.size === 0) return true;
  for (const [key, binding] of a.at) if ((b.at.get(key) ?? binding) !== binding) return false;
  return true;
}

export function eventOf({ action, at }: Instance): Event {
  const event = { role: action.role, action: action.name };
  return at.size ? { ...event, keys: Object.fromEntries(at) } : event;
}

export function isInstanceOf(instance: Instance, event: Event): boolean {
  const keys = new Map(Object.entries(event.keys ?? {}));
  return [...instance.at].every(([key, binding]) => (keys.get(key) ?? 1) === binding);
}
