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
import { classNames, DECIDE, HEARD, snakeNames } from './python-names';

export interface Design {
  generated: string;
  name: string;
  sharedKeys: string[];
  goalKeys: string[];
  what: Record<string, Condition>;
  nono: string[][];
  /** For each attribute, the keys that all its binders have. */
  attributeKeys: Record<string, string[]>;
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
  needs: Condition[];
  /** All that it binds or repeats. */
  attributes: string[];
  /** Its role may decline it. */
  declinable: boolean;
  method: string;
  act: string;
  fields: Record<string, string>;
  optional: string[];
  decider: string | null;
  ask: string | null;
  grant: string | null;
  latches: string[];
  /** Each parameter that shows the action to be blocked, with the action that blocks it. */
  blockers: Record<string, string>;
}

/** Actions that can never happen are left out. */
export function designOf(protocol: Protocol, compiled: Compiled): Design {
  const { schemas, spellings, deliveries } = compiled;
  const { varying, outer } = keyStructureOf(protocol);
  const ofAction = groupBy(schemas, ({ origin }) => origin);
  const actions = protocol.actions.filter(({ name }) => schemasBinding(ofAction.get(name) ?? [], name).length > 0);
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
  const generatedFor = (action: string, kind: 'ask' | 'grant' | 'latch'): Schema[] =>
    (ofAction.get(action) ?? []).filter(({ name }) => compiled.generated.get(name)?.kind === kind);
  /** What shows that the blocker has happened, or can no longer be stopped. */
  const signsOf = (blocker: string, victim: string): string[] => {
    const nils = (ofAction.get(victim) ?? []).flatMap((schema) => namesWith(schema, 'nil'));
    const latches = generatedFor(blocker, 'latch').filter(({ name }) => nils.includes(name));
    return [blocker, ...[...generatedFor(blocker, 'grant'), ...latches].map(({ name }) => name)];
  };
  const actionDesign = ({ name, role, keys, attributes, waits, isOptional }: Action): ActionDesign => {
    const morphs = bindersFor(ofAction.get(name) ?? [], name);
    const adorned = (adornment: 'out' | 'nil'): string[] =>
      attributes.filter((attribute) => morphs.some((morph) => namesWith(morph, adornment).includes(attribute)));
    const bound = adorned('out');
    const grant = generatedFor(name, 'grant').at(0);
    const ownLatches = generatedFor(name, 'latch').filter(({ from }) => from === role);
    const blockers = blockersOf(protocol, name).flatMap((blocker) =>
      signsOf(blocker, name).map((sign): [string, string] => [sign, blocker]),
    );
    return {
      name,
      role,
      keys: keysInOrder(protocol, keys),
      needs: [...waits, ...attributes.filter((attribute) => !bound.includes(attribute))],
      attributes,
      declinable: isOptional === true,
      method: methodFor(DECIDE, name),
      act: acts.get(name) ?? name,
      fields: Object.fromEntries([...snakeNames(attributes)].filter(([attribute]) => bound.includes(attribute))),
      optional: adorned('nil'),
      decider: grant?.from ?? null,
      ask: generatedFor(name, 'ask').at(0)?.name ?? null,
      grant: grant?.name ?? null,
      latches: unique(ownLatches.map((latch) => latch.name)),
      blockers: Object.fromEntries(blockers),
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
    attributeKeys: attributeKeysOf(actions, schemas),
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

/** The messages that perform an action, or that ask for one. */
export function schemasBinding(schemas: readonly Schema[], parameter: string): Schema[] {
  return schemas.filter((schema) => namesWith(schema, 'out').includes(parameter));
}

/** An action that can be the first of an enactment, with its first message. */
export function openingOf({ actions }: Design, schemas: Schema[]): { action: ActionDesign; schema: Schema } {
  const openings = schemas
    .filter((schema) => namesWith(schema, 'in').length === 0)
    .flatMap((schema) => actions.filter(({ name }) => name === schema.origin).map((action) => ({ action, schema })));
  return openings.find(({ action }) => action.ask === null) ?? openings[0];
}

/** The messages in which an action binds its attributes: its own, and one for each secret that those cannot carry. */
function bindersFor(schemas: readonly Schema[], action: string): Schema[] {
  return [...schemasBinding(schemas, action), ...schemas.filter(({ bindsFor }) => bindsFor === action)];
}

function blockersOf({ nono, nogo }: Protocol, action: string): string[] {
  const partners = nono.flatMap(({ actions }) => (actions.includes(action) ? actions : []));
  const sources = nogo.filter(({ target }) => target === action).map(({ source }) => source);
  return unique([...partners, ...sources]).filter((name) => name !== action);
}

function attributeKeysOf(actions: Action[], schemas: Schema[]): Record<string, string[]> {
  const shared = new Map<string, string[]>();
  for (const { name, keys, attributes } of actions) {
    const bound = bindersFor(schemas, name).flatMap((morph) => namesWith(morph, 'out'));
    for (const attribute of attributes.filter((own) => bound.includes(own)))
      shared.set(attribute, shared.get(attribute)?.filter((key) => keys.includes(key)) ?? keys);
  }
  return Object.fromEntries(shared);
}
