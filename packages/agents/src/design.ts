// protocol.json: what the plumbing must know beyond the BSPL. python/plumbing/design.py reads it.
import {
  type Action,
  type Compiled,
  type Condition,
  GENERATED_MARK,
  groupBy,
  keysInOrder,
  keyStructureOf,
  namedKeys,
  namesWith,
  printCondition,
  type Protocol,
  type Schema,
  unique,
} from '@langshaw/core';
import { classNames, snakeNames } from './python-names';

export interface Design {
  generated: string;
  name: string;
  sharedKeys: string[];
  goalKeys: string[];
  what: Record<string, Condition>;
  nono: string[][];
  homes: Record<string, string[]>;
  roles: RoleDesign[];
  actions: ActionDesign[];
  spellings: Record<string, string>;
  /** For the marker of each copy, the action that it passes on. */
  copies: Record<string, string>;
}

export interface RoleDesign {
  name: string;
  spelling: string;
  module: string;
  cls: string;
  hears: Record<string, string>;
}

export interface ActionDesign {
  name: string;
  role: string;
  keys: string[];
  method: string;
  act: string;
  fields: Record<string, string>;
  optional: string[];
  ask: string | null;
  latches: string[];
}

export const DECIDE = 'decide_';
export const HEARD = 'heard_';

/** Actions that can never happen are left out. */
export function designOf(protocol: Protocol, compiled: Compiled): Design {
  const { schemas, spellings, deliveries } = compiled;
  const { varying, outer } = keyStructureOf(protocol);
  const ofAction = groupBy(schemas, ({ origin }) => origin);
  const actions = protocol.actions.filter(({ name }) => morphsOf(ofAction.get(name) ?? [], name).length > 0);
  const actionNames = protocol.actions.map(({ name }) => name);
  const [stems, acts] = [snakeNames(actionNames), classNames(actionNames)];
  // After a prefix, a keyword needs no underscore.
  const methodFor = (prefix: string, action: string): string => prefix + stems.get(action)?.replace(/_$/, '');
  const [modules, classes] = [snakeNames(protocol.roles), classNames(protocol.roles)];
  const goalKeys = namedKeys(protocol).flatMap((key) =>
    varying.includes(key) ? [...(outer.get(key) ?? []), key] : [],
  );

  const roleDesign = (name: string): RoleDesign => {
    const heard = actionNames.filter((action) => deliveries.some((one) => one.action === action && one.to === name));
    return {
      name,
      spelling: spellings.roles.get(name) ?? name,
      module: modules.get(name) ?? name,
      cls: classes.get(name) ?? name,
      hears: Object.fromEntries(heard.map((action) => [action, methodFor(HEARD, action)])),
    };
  };
  const actionDesign = (action: Action): ActionDesign => {
    const { name, role, keys, attributes } = action;
    const own = (ofAction.get(name) ?? []).filter(({ from }) => from === role);
    const morphs = morphsOf(own, name);
    const adorned = (adornment: 'out' | 'nil'): string[] =>
      attributes.filter((attribute) => morphs.some((morph) => namesWith(morph, adornment).includes(attribute)));
    const generated = (kind: 'ask' | 'latch'): string[] =>
      unique(own.map((schema) => schema.name)).filter((message) => compiled.generated.get(message)?.kind === kind);
    return {
      name,
      role,
      keys: keysInOrder(protocol, keys),
      method: methodFor(DECIDE, name),
      act: acts.get(name) ?? name,
      fields: Object.fromEntries(
        [...snakeNames(attributes)].filter(([attribute]) => adorned('out').includes(attribute)),
      ),
      optional: adorned('nil'),
      ask: generated('ask').at(0) ?? null,
      latches: generated('latch'),
    };
  };
  const copies = schemas.filter(({ copyOf }) => copyOf !== undefined && actionNames.includes(copyOf));
  return {
    generated: `${GENERATED_MARK}. Edit the source, not this file.`,
    name: protocol.name,
    sharedKeys: sharedKeysOf(protocol),
    goalKeys: unique(goalKeys),
    what: Object.fromEntries(protocol.what.map((clause) => [printCondition(clause), clause])),
    nono: protocol.nono.map((nono) => nono.actions),
    homes: homesOf(actions, schemas),
    roles: protocol.roles.map(roleDesign),
    actions: actions.map(actionDesign),
    spellings: Object.fromEntries(spellings.parameters),
    copies: Object.fromEntries(copies.map(({ name, copyOf = '' }) => [name, copyOf])),
  };
}

/** The keys that all actions have. */
export function sharedKeysOf({ keys, actions }: Protocol): string[] {
  return keys.filter((key) => actions.every((action) => action.keys.includes(key)));
}

/** The messages that perform an action. */
export function morphsOf(schemas: readonly Schema[], action: string): Schema[] {
  return schemas.filter((schema) => namesWith(schema, 'out').includes(action));
}

/** For each attribute, the keys that all its binders have. */
function homesOf(actions: Action[], schemas: Schema[]): Record<string, string[]> {
  const homes = new Map<string, string[]>();
  for (const { name, keys, attributes } of actions) {
    const bound = morphsOf(schemas, name).flatMap((morph) => namesWith(morph, 'out'));
    for (const attribute of attributes.filter((own) => bound.includes(own)))
      homes.set(attribute, homes.get(attribute)?.filter((key) => keys.includes(key)) ?? keys);
  }
  return Object.fromEntries(homes);
}
