// Reads the version of a project of format 1. Its protocol.json has no schemas, so they come from its BSPL.
import {
  type Contract,
  CONTRACT_FORMAT,
  type ContractAction,
  GENERATED_NOTE,
  versionOf,
  type WireSchema,
} from '@langshaw/contract';
import { type Condition, wireNames } from '@langshaw/core';
import { DECIDE, HEARD } from '../python-names';
import type { ActionSpelling, RoleSpelling, Version } from '../version';

export interface Format1 extends Pick<Contract, 'name' | 'sharedKeys' | 'goalKeys' | 'what' | 'nono' | 'spellings'> {
  /** A project from before agents had stores lacks this, and the optional fields of its actions. */
  attributeKeys?: Contract['attributeKeys'];
  roles: { name: string; spelling: string; module: string; cls: string; hears: Record<string, string> }[];
  actions: Format1Action[];
  /** For the marker of each copy, the action that it passes on. */
  copies: Record<string, string>;
}

interface Format1Action extends Pick<ContractAction, 'name' | 'role' | 'keys' | 'ask' | 'latches'> {
  method: string;
  act: string;
  fields: Record<string, string>;
  optional: string[];
  needs?: Condition[];
  decider?: string | null;
  grant?: string | null;
  blockers?: Record<string, string>;
}

const TITLE = /^(?!\/\/)(\S.*) \{\r?$/m;
const SCHEMA = /^ {2}(\S+) -> (\S+): ([^[\s]+)\[(.*)\]\r?$/gm;

/** Throws where the two files are not as a release has written them. */
export function readFormat1(old: Format1, bspl: string): Version {
  const schemas = schemasIn(old, bspl);
  const contract: Contract = {
    generated: GENERATED_NOTE,
    format: CONTRACT_FORMAT,
    name: old.name,
    version: versionOf({ schemas, spellings: old.spellings }),
    sharedKeys: old.sharedKeys,
    goalKeys: old.goalKeys,
    what: old.what,
    nono: old.nono,
    attributeKeys: old.attributeKeys ?? {},
    roles: old.roles.map(({ name, hears }) => ({ name, hears: Object.keys(hears) })),
    actions: old.actions.map((action) => contractAction(action, old)),
    spellings: old.spellings,
    schemas,
    source: null,
  };
  const roles = old.roles.map(({ name, module, cls }): [string, RoleSpelling] => [name, { module, class: cls }]);
  const actions = old.actions.map(({ name, act, fields, method }): [string, ActionSpelling] => [
    name,
    { class: act, fields, decide: method, heard: HEARD + method.slice(DECIDE.length) },
  ]);
  const python = { roles: Object.fromEntries(roles), actions: Object.fromEntries(actions) };
  return { contract, python: { generated: GENERATED_NOTE, generation: 1, ...python }, bspl };
}

function contractAction(action: Format1Action, { attributeKeys = {} }: Format1): ContractAction {
  const { name, role, keys, needs = [], decider = null, ask, grant = null, latches, blockers = {} } = action;
  const binds = Object.keys(action.fields);
  const repeated = needs
    .filter((need) => typeof need === 'string')
    .filter((need) => Object.hasOwn(attributeKeys, need));
  const attributes = [...binds, ...repeated];
  const [mayLeave, isOptional] = [action.optional, false];
  return { name, role, keys, needs, attributes, binds, mayLeave, isOptional, decider, ask, grant, latches, blockers };
}

function schemasIn(old: Format1, bspl: string): WireSchema[] {
  const title = TITLE.exec(bspl)?.[1];
  const lines = [...bspl.matchAll(SCHEMA)];
  if (title === undefined || lines.length === 0) throw new Error('The BSPL has no messages.');
  const roles = new Map(old.roles.map(({ name, spelling }) => [spelling, name]));
  const parameters = new Map(Object.entries(old.spellings).map(([name, spelling]) => [spelling, name]));
  const onWire = wireNames(
    title,
    lines.map(([, , , message]) => message),
  );
  return lines.map(([, from, to, , list], index) => {
    const words = list.split(', ').map((parameter) => parameter.split(' '));
    const namesIn = (some: string[][]): string[] => some.map(([, spelling]) => known(parameters, spelling));
    const [ins, out, nil] = ['in', 'out', 'nil'].map((word) => namesIn(words.filter(([first]) => first === word)));
    const keys = namesIn(words.filter(([adornment, , key]) => adornment !== 'nil' && key === 'key'));
    const purpose = purposeOf(old, ins, out);
    return { name: onWire[index], ...purpose, from: known(roles, from), to: known(roles, to), keys, in: ins, out, nil };
  });
}

function purposeOf(old: Format1, ins: string[], out: string[]): Pick<WireSchema, 'kind' | 'action'> {
  const binds = (name: string | null | undefined): boolean => out.some((own) => own === name);
  for (const { name, ask, grant, latches } of old.actions) {
    if (binds(name)) return { kind: 'action', action: name };
    if (binds(ask)) return { kind: 'ask', action: name };
    if (binds(grant)) return { kind: 'grant', action: name };
    if (latches.some(binds)) return { kind: 'latch', action: name };
  }
  const copy = Object.entries(old.copies).find(([marker]) => binds(marker));
  if (copy) return { kind: 'copy', action: copy[1] };
  const followed = ins.find((name) => old.actions.some((action) => action.name === name));
  const isSecret = followed !== undefined && Object.keys(old.attributeKeys ?? {}).some(binds);
  return isSecret ? { kind: 'secret', action: followed } : { kind: 'marker', action: null };
}

function known(names: Map<string, string>, spelling: string): string {
  const name = names.get(spelling);
  if (name === undefined) throw new Error(`${spelling} is not in protocol.json.`);
  return name;
}
