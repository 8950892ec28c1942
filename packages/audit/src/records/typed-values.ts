// Whether a JSON value has a type. docs/vectors/types.json has examples, which the agents' runtime meets too.
import type { TypeSchema } from '@langshaw/contract';
import { getOrCreate, listOf } from '@langshaw/core';
import { isObject } from './json-text';

const FORMATS = {
  decimal: 'a decimal in quotes, such as "12.50"',
  date: 'a date, such as "2030-01-31"',
  'date-time': 'a time with an offset, such as "2030-01-31T12:00:00Z"',
};
const patterns = new Map<string, RegExp>();

/** "boxes[1].kilos must be a whole number", where `path` is "boxes". Undefined where the value is right. */
export function whyWrong(schema: TypeSchema, value: unknown, path: string): string | undefined {
  if (!hasShape(schema, value)) return `${path} must be ${describe(schema)}`;
  const { items, properties } = schema;
  if (!items && !properties) return undefined;
  for (const [name, part] of Object.entries(value as object)) {
    const problem = items
      ? whyWrong(items, part, `${path}[${name}]`)
      : whyWrong(properties?.[name] as TypeSchema, part, `${path}.${name}`);
    if (problem) return problem;
  }
  return undefined;
}

/** It does not look into the items of a list, or the values of a record. */
function hasShape(schema: TypeSchema, value: unknown): boolean {
  const { type, properties = {}, required = [], minimum = 0, maximum = 0 } = schema;
  switch (type) {
    case 'boolean':
      return typeof value === 'boolean';
    case 'integer':
    case 'number':
      return (
        typeof value === 'number' &&
        minimum <= value &&
        value <= maximum &&
        (type === 'number' || Number.isInteger(value))
      );
    case 'string':
      return typeof value === 'string' && isRightText(schema, value);
    case 'array':
      return Array.isArray(value);
    case 'object':
      return (
        isObject(value) &&
        required.every((name) => Object.hasOwn(value, name)) &&
        Object.keys(value).every((name) => Object.hasOwn(properties, name))
      );
  }
}

function isRightText({ enum: choices, pattern, format }: TypeSchema, text: string): boolean {
  if (pattern === undefined) return choices?.includes(text) ?? true;
  if (!getOrCreate(patterns, pattern, () => new RegExp(pattern)).test(text)) return false;
  return format === 'decimal' || isInCalendar(text);
}

/** For a text that starts with a date. `Date` itself takes 30 February for a day in March. */
function isInCalendar(text: string): boolean {
  const [year, day] = [Number(text.slice(0, 4)), Number(text.slice(8, 10))];
  return year > 0 && new Date(text.slice(0, 10)).getUTCDate() === day;
}

function describe({ type, format, enum: choices, properties = {}, required = [], maximum }: TypeSchema): string {
  if (format) return FORMATS[format];
  if (choices)
    return listOf(
      choices.map((choice) => `"${choice}"`),
      'or',
    );
  const fields = Object.keys(properties).map((name) => (required.includes(name) ? name : `${name}?`));
  return {
    string: 'text',
    boolean: 'true or false',
    integer: `a whole number within ±${maximum}`,
    number: 'a finite number',
    array: 'a list',
    object: `a record with just ${fields.join(', ')}`,
  }[type];
}
