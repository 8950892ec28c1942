// The types of values in Python: plumbing/types.py, and a sample value of each.
import type { TypeSchema } from '@langshaw/contract';
import { getOrCreate, unique } from '@langshaw/core';
import { classNames } from './python-names';
import { docstring, importsFor, literal } from './python-text';
import type { Version } from './version';

const SCALARS = { string: 'str', boolean: 'bool', integer: 'int', number: 'float' };
const FORMATS = { decimal: 'decimal.Decimal', date: 'datetime.date', 'date-time': 'datetime.datetime' };

/** The standard modules that types and samples can use. */
export const VALUE_MODULES = ['datetime', 'decimal'];

/** For each attribute that has a type in some version, the name of its alias in plumbing/types.py. */
export function aliasesIn(versions: Version[]): Map<string, string> {
  return classNames(unique(versions.flatMap(({ contract }) => Object.keys(contract.types ?? {}))));
}

/** Where the versions differ on an attribute, its alias is the union of their types. */
export function typesFile(versions: Version[]): string {
  const aliases = aliasesIn(versions);
  const records = new Records(aliases.values());
  const definitions = [...aliases].map(([attribute, alias]) => {
    const having = versions.toReversed().filter(({ contract }) => Object.hasOwn(contract.attributeKeys, attribute));
    const types = having.map((version) => {
      const schema = schemaIn(version, attribute);
      return schema ? records.annotationOf(schema, alias) : 'typing.Any';
    });
    return `${alias}: typing.TypeAlias = ${unique(types).join(' | ') || 'typing.Any'}`;
  });
  const body = [...records.definitions, ...definitions].join('\n');
  const imports = importsFor(body, [...VALUE_MODULES, 'typing']);
  return [docstring('The type of each attribute that has one.'), '', ...imports, '', body, ''].join('\n');
}

/** An expression with a value that the attribute may have. */
export function sampleFor(version: Version, attribute: string): string {
  const schema = schemaIn(version, attribute);
  return schema ? expressionOf(schema, schema.examples?.[0]) : literal(`some ${attribute}`);
}

function schemaIn({ contract: { types = {} } }: Version, attribute: string): TypeSchema | undefined {
  return Object.hasOwn(types, attribute) ? types[attribute] : undefined;
}

function expressionOf({ format, items, properties }: TypeSchema, value: unknown): string {
  if (items) return `[${(value as unknown[]).map((item) => expressionOf(items, item)).join(', ')}]`;
  if (properties) {
    const fields = Object.entries(value as object).map(
      ([name, part]) => `${literal(name)}: ${expressionOf(properties[name], part)}`,
    );
    return `{${fields.join(', ')}}`;
  }
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  const json = JSON.stringify(value);
  return format ? `${FORMATS[format]}${format === 'decimal' ? '' : '.fromisoformat'}(${json})` : json;
}

/** Gives each record a TypedDict with a name of its own. Inner ones are defined first. */
class Records {
  readonly definitions: string[] = [];
  private readonly taken: Set<string>;
  private readonly names = new Map<string, string>();

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  /** `stem` is how the names of its records start. */
  annotationOf(schema: TypeSchema, stem: string): string {
    const { type, format, enum: choices, items } = schema;
    if (items) return `list[${this.annotationOf(items, stem)}]`;
    if (choices) return `typing.Literal[${choices.map(literal).join(', ')}]`;
    if (format) return FORMATS[format];
    return type === 'object' || type === 'array' ? this.nameOf(schema, stem) : SCALARS[type];
  }

  private nameOf({ properties = {}, required = [] }: TypeSchema, stem: string): string {
    const stems = classNames(Object.keys(properties));
    const fields = Object.entries(properties).map(([label, part]) => {
      const annotation = this.annotationOf(part, stem + stems.get(label));
      return `${literal(label)}: ${required.includes(label) ? annotation : `typing.NotRequired[${annotation}]`}`;
    });
    return getOrCreate(this.names, `${stem} ${fields.join()}`, () => {
      let name = `${stem}Record`;
      for (let number = 2; this.taken.has(name); number++) name = `${stem}Record${number}`;
      this.taken.add(name);
      this.definitions.push(`${name} = typing.TypedDict(${literal(name)}, {${fields.join(', ')}})`);
      return name;
    });
  }
}
