// What a change of the protocol means for agents that are deployed.
import { type Compiled, groupBy, type Protocol, unique } from '@langshaw/core';
import { methodNames } from './python-names';
import { describeOnWire, openersOf, versionOf, wireSchemasOf } from './wire';

export interface Upgrade {
  /** The two versions. They are equal where no message has changed, and all the lists are then empty. */
  from: string;
  to: string;
  /** Those that send or receive a message that has changed. */
  roles: string[];
  /** For each role whose file gains or loses a method. */
  methods: { role: string; added: string[]; removed: string[] }[];
  /** Groups of roles to upgrade in turn, so that no enactment waits. Null where there is no such order. */
  order: string[][] | null;
  /** The roles that can open an enactment in either version. */
  openers: string[];
}

export interface Build {
  protocol: Protocol;
  compiled: Compiled;
}

export function upgradeOf(before: Build, after: Build): Upgrade {
  const [old, now] = [before, after].map(deploymentOf);
  const everyRole = unique([...after.protocol.roles, ...before.protocol.roles]);
  const changed = [old, now].flatMap((one, index) =>
    [...one.parties].filter(([schema]) => ![now, old][index].parties.has(schema)).flatMap(([, roles]) => roles),
  );
  const isChanged = new Set(changed);
  const methods = everyRole.map((role) => {
    const [had, has] = [old, now].map((one) => one.methods.get(role) ?? new Set<string>());
    const missingFrom = (some: Set<string>, others: Set<string>): string[] =>
      [...some].filter((one) => !others.has(one));
    return { role, added: missingFrom(has, had), removed: missingFrom(had, has) };
  });
  // A role that the new version lacks is never upgraded, so it can go on opening old enactments.
  const openers = unique([...now.openers, ...old.openers.filter((role) => after.protocol.roles.includes(role))]);
  const others = after.protocol.roles.filter((role) => !openers.includes(role));
  return {
    from: old.version,
    to: now.version,
    roles: everyRole.filter((role) => isChanged.has(role)),
    methods: methods.filter(({ added, removed }) => added.length + removed.length > 0),
    order: old.version === now.version ? [] : openers.length === 1 ? [others, openers] : null,
    openers,
  };
}

interface Deployment {
  version: string;
  /** For each schema as it is on the wire, its sender and its receiver. */
  parties: Map<string, string[]>;
  methods: Map<string, Set<string>>;
  openers: string[];
}

function deploymentOf({ protocol, compiled }: Build): Deployment {
  const schemas = wireSchemasOf(protocol, compiled);
  const { parameters } = compiled.spellings;
  const names = methodNames(protocol.actions.map(({ name }) => name));
  const calls = schemas.flatMap(({ kind, action, from, to }) => {
    const { decide, heard } = names.get(action ?? '') ?? {};
    if (!decide || !heard) return [];
    return [
      ...(kind === 'action' ? [[from, decide]] : []),
      ...(kind === 'action' || kind === 'copy' ? [[to, heard]] : []),
    ];
  });
  const byRole = [...groupBy(calls, ([role]) => role)];
  return {
    version: versionOf(schemas, parameters),
    parties: new Map(schemas.map((schema) => [describeOnWire(schema, parameters), [schema.from, schema.to]])),
    methods: new Map(byRole.map(([role, own]) => [role, new Set(own.map(([, method]) => method))])),
    openers: openersOf(schemas),
  };
}
