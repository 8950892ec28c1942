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
  const lines = wire.schemas.map((schema) => describeOnWire(schema, wire)).sort();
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

/** A protocol of many roles has tens of thousands of schemas, and a comparison describes each of them twice. */
const descriptions = new WeakMap<WireSchema, string>();

/** Equal for two schemas with the same name, roles, parameters, types, and rules for `each` and `one`. */
export function describeOnWire(schema: WireSchema, { spellings, types = {} }: Wire): string {
  const spelt = (names: string[]): string[] =>
    names.map((name) => (Object.hasOwn(spellings, name) ? spellings[name] : name));
  return getOrCreate(descriptions, schema, () => {
    const { name, from, to, keys } = schema;
    const adorned = [schema.in, schema.out, schema.nil].map((names) => spelt(names).sort());
    const gathered = (schema.each ?? []).map(({ condition }) => `each ${unorderedIdentity([condition])}`).sort();
    const rules = [...gathered, ...(schema.one === undefined ? [] : [`one ${schema.one}`])];
    const typed = [...schema.in, ...schema.out].filter((parameter) => Object.hasOwn(types, parameter));
    const typings = typed.map((attribute) => `${attribute}: ${types[attribute].title}`).sort();
    return JSON.stringify([name, from, to, spelt(keys), ...adorned, ...rules, ...typings]);
  });
}

/** The roles that can send the first message of an enactment. */
export function openersOf(schemas: readonly WireSchema[]): string[] {
  return [...new Set(schemas.filter((schema) => schema.in.length === 0).map(({ from }) => from))];
}
