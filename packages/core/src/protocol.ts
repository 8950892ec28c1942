// A protocol as plain data: what the language produces, and all that the engine reads.
import { namesIn, printCondition, type Condition } from './condition';
import type { Requirement } from './requirement';
import type { TypedAttribute, ValueType } from './value-type';

export type { Condition };

export interface Protocol {
  name: string;
  roles: string[];
  keys: string[];
  /** The clauses that a complete enactment meets. */
  what: Condition[];
  actions: Action[];
  sayso: Sayso[];
  nono: Nono[];
  nogo: Nogo[];
  /** The names on `nono` lines that are no action. While there is one, safety never holds. */
  unknownInNono?: string[];
  /** The `nogo` pairs with a name that is no action. They are ignored. */
  ignoredNogos?: Nogo[];
  /** Those that could be read, in the order written. Left out where there are none. */
  requirements?: Requirement[];
  /** Left out where there are none. */
  types?: TypedAttribute[];
}

export interface Action {
  name: string;
  role: string;
  /** Its own keys, or those that it inherits. */
  keys: string[];
  /** Its plain attributes: neither keys nor actions. */
  attributes: string[];
  /** The actions that it names, and its `or` items. */
  waits: Condition[];
  /** Its role may decline it, so an enactment can finish while it is feasible. */
  isOptional?: true;
  /** Its `each` items. Left out where there are none. */
  each?: Each[];
  /** The key that is marked `one`. The action happens for one binding of that key at most. */
  one?: string;
}

/** A wait until the condition holds for every binding of the key that has started. */
export interface Each {
  key: string;
  condition: Condition;
}

export interface Sayso {
  attribute: string;
  /** Highest rank first. */
  ranking: string[];
  /** In the source, from 1. */
  line: number;
}

/** Every two of `actions` conflict. */
export interface Nono {
  actions: string[];
  line: number;
}

export interface Nogo {
  source: string;
  target: string;
  line: number;
}

/** One action in an enactment. `keys` is present where several bindings of a key are in play, numbered from 1. */
export interface Event {
  role: string;
  action: string;
  keys?: Record<string, number>;
}

/** An enactment from its start. The events of one step happen at once. */
export type Steps = Event[][];

/** The keys and plain attributes that an action binds beside its own name. */
export function carriedBy(action: Action): string[] {
  return [...action.keys, ...action.attributes];
}

/** Whether the name is the action's own, or one of its keys or attributes. */
export function binds(action: Action, name: string): boolean {
  return action.name === name || action.keys.includes(name) || action.attributes.includes(name);
}

/** Whether some action has an `each` or a `one`. */
export function hasQuantifiers({ actions }: Protocol): boolean {
  return actions.some(({ each, one }) => each !== undefined || one !== undefined);
}

/** The names in the action's `each` items. */
export function namesInEach({ each = [] }: Action): string[] {
  return each.flatMap(({ condition }) => namesIn(condition));
}

/** "each Deliver or Reject". */
export function printEach({ condition }: Each): string {
  return `each ${printCondition(condition)}`;
}

/** Undefined where the attribute may have any value. */
export function typeOf({ types }: Protocol, attribute: string): ValueType | undefined {
  return types?.find((typed) => typed.attribute === attribute)?.type;
}

/** The same protocol, in which these actions are optional too. */
export function withOptional(protocol: Protocol, names: readonly string[]): Protocol {
  const named = new Set(names);
  const actions = protocol.actions.map((one): Action => (named.has(one.name) ? { ...one, isOptional: true } : one));
  return { ...protocol, actions };
}

/** The keys that some actions have and others lack. One binding of these can hide a race. */
export function varyingKeys(protocol: Protocol): string[] {
  const carriers = new Map<string, number>();
  for (const action of protocol.actions) {
    for (const key of action.keys) carriers.set(key, (carriers.get(key) ?? 0) + 1);
  }
  return protocol.keys.filter((key) => carriers.has(key) && carriers.get(key) !== protocol.actions.length);
}

/** The keys that `what` names. Its clauses must hold for each binding of these. */
export function namedKeys({ keys, what }: Protocol): string[] {
  const named = new Set(what.flatMap(namesIn));
  return keys.filter((key) => named.has(key));
}

/** "Bid", or "Bid for Offer 2". */
export function printEvent({ action, keys }: Event): string {
  return keys ? `${action} for ${printKeys(keys)}` : action;
}

/** "Line 2", or "Line 2 / Part 1". */
export function printKeys(keys: Record<string, number>): string {
  return Object.entries(keys)
    .map(([key, binding]) => `${key} ${binding}`)
    .join(' / ');
}
