// Makes the contract of a compiled protocol.
import {
  type Action,
  type Compiled,
  groupBy,
  keysInOrder,
  keyStructureOf,
  namedKeys,
  printCondition,
  type Protocol,
  unique,
} from '@langshaw/core';
import {
  CONTRACT_FORMAT,
  type Contract,
  type ContractAction,
  GENERATED_NOTE,
  type MessageKind,
  type WireSchema,
} from './contract';
import { versionOf, wireOf } from './wire';

/** Actions that can never happen are left out. */
export function contractOf(protocol: Protocol, compiled: Compiled, source: string): Contract {
  const wire = wireOf(protocol, compiled);
  const { schemas } = wire;
  const byAction = groupBy(schemas, ({ action }) => action);
  const schemasOf = (action: string, ...kinds: MessageKind[]): WireSchema[] =>
    (byAction.get(action) ?? []).filter(({ kind }) => kinds.includes(kind));
  /** The parameters that the compiler has made for one step of an action. */
  const stepsOf = (action: string, step: 'ask' | 'grant' | 'latch'): string[] =>
    unique(schemasOf(action, step).flatMap(({ out }) => out)).filter(
      (parameter) => compiled.generated.get(parameter)?.kind === step,
    );
  /** What shows that the blocker has happened, or can no longer be stopped. */
  const signsOf = (blocker: string, victim: string): string[] => {
    const nils = (byAction.get(victim) ?? []).flatMap(({ nil }) => nil);
    return [blocker, ...stepsOf(blocker, 'grant'), ...stepsOf(blocker, 'latch').filter((one) => nils.includes(one))];
  };
  const contractAction = ({ name, role, keys, attributes, waits, isOptional, one }: Action): ContractAction => {
    const binders = schemasOf(name, 'action', 'secret');
    const binds = attributes.filter((attribute) => binders.some(({ out }) => out.includes(attribute)));
    const blockers = blockersOf(protocol, name).flatMap((blocker) =>
      signsOf(blocker, name).map((sign): [string, string] => [sign, blocker]),
    );
    const each = schemasOf(name, 'action', 'ask', 'latch').find((schema) => schema.each)?.each;
    return {
      name,
      role,
      keys: keysInOrder(protocol, keys),
      needs: [...waits, ...attributes.filter((attribute) => !binds.includes(attribute))],
      ...(each && { each }),
      ...(one !== undefined && { one }),
      attributes,
      binds,
      mayLeave: attributes.filter((attribute) => binders.some(({ nil }) => nil.includes(attribute))),
      isOptional: isOptional === true,
      decider: schemasOf(name, 'grant').at(0)?.from ?? null,
      ask: stepsOf(name, 'ask').at(0) ?? null,
      grant: stepsOf(name, 'grant').at(0) ?? null,
      latches: stepsOf(name, 'latch'),
      blockers: Object.fromEntries(blockers),
    };
  };
  const actions = protocol.actions.filter(({ name }) => schemasOf(name, 'action').length > 0).map(contractAction);
  const deliveries = groupBy(compiled.deliveries, ({ to }) => to);
  const heardBy = (role: string): string[] => {
    const received = new Set(deliveries.get(role)?.map(({ action }) => action));
    return actions.map(({ name }) => name).filter((action) => received.has(action));
  };
  return {
    generated: GENERATED_NOTE,
    format: CONTRACT_FORMAT,
    name: protocol.name,
    version: versionOf(wire),
    sharedKeys: sharedKeysOf(protocol),
    goalKeys: goalKeysOf(protocol),
    what: Object.fromEntries(protocol.what.map((clause) => [printCondition(clause), clause])),
    nono: protocol.nono.map((nono) => nono.actions),
    attributeKeys: attributeKeysOf(actions),
    roles: protocol.roles.map((name) => ({ name, hears: heardBy(name) })),
    actions,
    ...wire,
    source,
  };
}

/** The keys that all actions have. */
export function sharedKeysOf({ keys, actions }: Protocol): string[] {
  return keys.filter((key) => actions.every((action) => action.keys.includes(key)));
}

/** The other keys for each binding of which `what` must be met. */
function goalKeysOf(protocol: Protocol): string[] {
  const { varying, outer } = keyStructureOf(protocol);
  return unique(namedKeys(protocol).flatMap((key) => (varying.includes(key) ? [...(outer.get(key) ?? []), key] : [])));
}

function blockersOf({ nono, nogo }: Protocol, action: string): string[] {
  const partners = nono.flatMap(({ actions }) => (actions.includes(action) ? actions : []));
  const sources = nogo.filter(({ target }) => target === action).map(({ source }) => source);
  return unique([...partners, ...sources]).filter((name) => name !== action);
}

function attributeKeysOf(actions: ContractAction[]): Record<string, string[]> {
  const shared = new Map<string, string[]>();
  for (const { keys, binds } of actions) {
    for (const attribute of binds)
      shared.set(attribute, shared.get(attribute)?.filter((key) => keys.includes(key)) ?? keys);
  }
  return Object.fromEntries(shared);
}
