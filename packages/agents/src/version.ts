// One version of a protocol, as a project holds it: its contract, its names in Python, and its BSPL.
import {
  CONTRACT_FILE,
  contractOf,
  GENERATED_NOTE,
  type Contract,
  type ContractAction,
  type WireSchema,
} from '@langshaw/contract';
import type { Compiled, Protocol } from '@langshaw/core';
import type { ProjectFile } from './project-files';
import { classNames, methodNames, snakeNames } from './python-names';

export const PYTHON_FILE = 'python.json';
export const BSPL_FILE = 'protocol.bspl';

export interface Version {
  contract: Contract;
  python: PythonSpellings;
  bspl: string;
}

/** python.json. Each record is by the names of the source. */
export interface PythonSpellings {
  generated: string;
  /** Of two versions in a project, the later one has the higher number. */
  generation: number;
  roles: Record<string, RoleSpelling>;
  actions: Record<string, ActionSpelling>;
}

export interface RoleSpelling {
  module: string;
  class: string;
}

export interface ActionSpelling {
  class: string;
  /** For each attribute that the role may bind. */
  fields: Record<string, string>;
  decide: string;
  heard: string;
}

export type SpeltAction = ContractAction & ActionSpelling;
export type SpeltRole = Contract['roles'][number] & RoleSpelling;

export function versionFor(protocol: Protocol, compiled: Compiled, source: string): Version {
  const contract = contractOf(protocol, compiled, source);
  const names = protocol.actions.map(({ name }) => name);
  const [actClasses, methods] = [classNames(names), methodNames(names)];
  const [modules, roleClasses] = [snakeNames(protocol.roles), classNames(protocol.roles)];
  const roles = protocol.roles.map((name) => [name, { module: modules.get(name), class: roleClasses.get(name) }]);
  const actions = contract.actions.map(({ name, attributes, binds }) => {
    const fields = [...snakeNames(attributes)].filter(([attribute]) => binds.includes(attribute));
    return [name, { class: actClasses.get(name), fields: Object.fromEntries(fields), ...methods.get(name) }];
  });
  const python = {
    generated: GENERATED_NOTE,
    generation: 1,
    roles: Object.fromEntries(roles) as PythonSpellings['roles'],
    actions: Object.fromEntries(actions) as PythonSpellings['actions'],
  };
  return { contract, python, bspl: compiled.text };
}

/** `folder` is empty, or ends in a slash. */
export function filesOf({ contract, python, bspl }: Version, folder = ''): ProjectFile[] {
  const asJson = (content: object): string => `${JSON.stringify(content, undefined, 2)}\n`;
  return [
    { path: folder + BSPL_FILE, text: bspl },
    { path: folder + PYTHON_FILE, text: asJson(python) },
    { path: folder + CONTRACT_FILE, text: asJson(contract) },
  ];
}

export function actionsIn({ contract, python }: Version): SpeltAction[] {
  return contract.actions.map((action) => ({ ...action, ...python.actions[action.name] }));
}

export function rolesIn({ contract, python }: Version): SpeltRole[] {
  return contract.roles.map((role) => ({ ...role, ...python.roles[role.name] }));
}

/** The methods that an agent of this version calls for a role's actions, and for those that it hears of. */
export function methodsOf({ contract, python }: Version, { name, hears }: Contract['roles'][number]): string[] {
  const heard = new Set(hears);
  return [
    ...contract.actions.filter(({ role }) => role === name).map((action) => python.actions[action.name].decide),
    ...contract.actions.filter((action) => heard.has(action.name)).map((action) => python.actions[action.name].heard),
  ];
}

/** An action that can be the first of an enactment, with its first message. One with no handshake is preferred. */
export function openingOf(version: Version): { action: SpeltAction; schema: WireSchema } {
  const actions = actionsIn(version);
  const openings = version.contract.schemas
    .filter((schema) => schema.in.length === 0)
    .flatMap((schema) => actions.filter(({ name }) => name === schema.action).map((action) => ({ action, schema })));
  return openings.find(({ action }) => action.ask === null) ?? openings[0];
}
