// Each type as JSON Schema 2020-12, so that a partner in any language can check a value with a library.
import { printType, type Protocol, type ScalarType, type ValueType } from '@langshaw/core';
import type { TypeSchema } from './contract';

const DATE = '[0-9]{4}-[0-9]{2}-[0-9]{2}';
const HOUR_AND_MINUTE = '([01][0-9]|2[0-3]):[0-5][0-9]';

const SCALARS: Record<ScalarType, TypeSchema> = {
  text: { type: 'string' },
  boolean: { type: 'boolean' },
  integer: { type: 'integer', minimum: Number.MIN_SAFE_INTEGER, maximum: Number.MAX_SAFE_INTEGER },
  number: { type: 'number', minimum: -Number.MAX_VALUE, maximum: Number.MAX_VALUE },
  decimal: { type: 'string', format: 'decimal', pattern: '^-?[0-9]+(\\.[0-9]+)?$' },
  date: { type: 'string', format: 'date', pattern: `^${DATE}$` },
  time: {
    type: 'string',
    format: 'date-time',
    pattern: `^${DATE}[Tt]${HOUR_AND_MINUTE}:[0-5][0-9](\\.[0-9]+)?([Zz]|[+-]${HOUR_AND_MINUTE})$`,
  },
};

const SAMPLES = {
  boolean: true,
  integer: 1,
  number: 1.5,
  decimal: '12.50',
  date: '2030-01-31',
  time: '2030-01-31T12:00:00Z',
};

/** By attribute. Undefined where the protocol has no type. */
export function typeSchemasOf({ types }: Protocol): Record<string, TypeSchema> | undefined {
  const entries = types?.map(({ attribute, type }): [string, TypeSchema] => [
    attribute,
    { title: printType(type, true), ...schemaOf(type), examples: [sampleOf(type, attribute)] },
  ]);
  return entries && Object.fromEntries(entries);
}

function schemaOf(type: ValueType): TypeSchema {
  if (typeof type === 'string') return SCALARS[type];
  if ('choices' in type) return { type: 'string', enum: type.choices };
  if ('list' in type) return { type: 'array', items: schemaOf(type.list) };
  return {
    type: 'object',
    properties: Object.fromEntries(type.fields.map((field) => [field.name, schemaOf(field.type)])),
    required: type.fields.filter(({ isOptional }) => !isOptional).map(({ name }) => name),
    additionalProperties: false,
  };
}

function sampleOf(type: ValueType, name: string): unknown {
  if (typeof type === 'string') return type === 'text' ? `some ${name}` : SAMPLES[type];
  if ('choices' in type) return type.choices[0];
  if ('list' in type) return [sampleOf(type.list, name)];
  const needed = type.fields.filter(({ isOptional }) => !isOptional);
  return Object.fromEntries(needed.map((field) => [field.name, sampleOf(field.type, field.name)]));
}
