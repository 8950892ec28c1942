// What is on the wire, and its version.
import {
  getOrCreate,
  isFailure,
  namesWith,
  unorderedIdentity,
  type Compiled,
  type Failure,
  type Protocol,
  type Results,
  type Schema,
} from '@langshaw/core';
import type { Contract, WireSchema } from './contract';
import { fnv1a } from './hash';
import { typeSchemasOf } from './types';

/** In the order of the BSPL's text. */
export function wireSchemasOf(protocol: Protocol, compiled: Compiled): WireSchema[] {
  const actions = new Set(protocol.actions.map(({ name }) => name));
  const purposeOf = ({ name, origin, copyOf, bindsFor, isMarker }: Schema): Pick<WireSchema, 'kind' | 'action'> => {
    const generated = compiled.generated.get(name)?.kind;
    if (bindsFor !== undefined) return { kind: 'secret', action: bindsFor };
    if (copyOf !== undefined && actions.has(copyOf)) return { kind: 'copy', action: copyOf };
    if (copyOf !== undefined || isMarker) return { kind: 'marker', action: null };
    const isStep = generated === 'ask' || generated === 'grant' || generated === 'latch';
    return { kind: isStep ? generated : 'action', action: String(origin) };
  };
  return [...compiled.spellings.schemas].map(([schema, name]) => {
    const { kind, action } = purposeOf(schema);
    return {
      name,
      kind,
      action,
      from: schema.from,
      to: schema.to,
      keys: namesWith(schema, 'in', 'out').filter((parameter) => protocol.keys.includes(parameter)),
      in: namesWith(schema, 'in'),
      out: namesWith(schema, 'out'),
      nil: namesWith(schema, 'nil'),
      ...(schema.each && { each: schema.each }),
      ...(schema.one !== undefined && { one: schema.one }),
      ...(schema.counts && { counts: schema.counts }),
    };
  });
}

/** The part of a contract on which its version depends. */
export type Wire = Pick<Contract, 'schemas' | 'spellings' | 'types'>;

export function wireOf(protocol: Protocol, compiled: Compiled): Wire {
  const types = typeSchemasOf(protocol);
  const spellings = Object.fromEntries(compiled.spellings.parameters);
  return { ...(types && { types }), spellings, schemas: wireSchemasOf(protocol, compiled) };
}

/** Stores hold the result, so the way to it must never change. */
export function versionOf(wire: Wire): string {
  const lines = describeOnWire(wire).toSorted();
  return fnv1a(lines.join('\n')) + fnv1a(lines.toReversed().join('\n')).slice(0, 4);
}

export function isVersion(value: unknown): value is string {
  return typeof value === 'string' && /^[0-9a-f]{12}$/.test(value);
}

/** The version that agents of this protocol have. The results are those of a job that `wantsBspl`. */
export function versionFrom(protocol: Protocol, { compilation }: Results): string | Failure {
  if (!compilation || isFailure(compilation)) return { problem: compilation?.problem ?? 'It has errors.' };
  return versionOf(wireOf(protocol, compilation));
}

/** A protocol of many roles has tens of thousands of schemas, and a comparison needs their descriptions twice. */
const descriptions = new WeakMap<Wire['schemas'], readonly string[]>();

/** A text for each schema, in order. Equal texts mean the same name, roles, parameters, types, `each` and `one`. */
export function describeOnWire(wire: Wire): readonly string[] {
  return getOrCreate(descriptions, wire.schemas, () => wire.schemas.map((schema) => describeSchema(schema, wire)));
}

function describeSchema(schema: WireSchema, { spellings, types }: Wire): string {
  const spelt = (name: string): string => (Object.hasOwn(spellings, name) ? spellings[name] : name);
  const parts = [schema.name, schema.from, schema.to, schema.keys.map(spelt)];
  for (const names of [schema.in, schema.out, schema.nil]) parts.push(names.map(spelt).sort());
  if (schema.each) parts.push(...schema.each.map(({ condition }) => `each ${unorderedIdentity([condition])}`).sort());
  if (schema.one !== undefined) parts.push(`one ${schema.one}`);
  if (types) {
    const typed = [...schema.in, ...schema.out].filter((parameter) => Object.hasOwn(types, parameter));
    parts.push(...typed.map((attribute) => `${attribute}: ${types[attribute].title}`).sort());
  }
  return JSON.stringify(parts);
}

/** The roles that can send the first message of an enactment. */
export function openersOf(schemas: readonly WireSchema[]): string[] {
  return [...new Set(schemas.filter((schema) => schema.in.length === 0).map(({ from }) => from))];
}
