// The types of values. They change no verdict: agents and audits check them.

export const SCALAR_TYPES = ['text', 'boolean', 'integer', 'number', 'decimal', 'date', 'time'] as const;

export type ScalarType = (typeof SCALAR_TYPES)[number];

export type ValueType = ScalarType | { choices: string[] } | { list: ValueType } | { fields: Field[] };

export interface Field {
  name: string;
  type: ValueType;
  isOptional: boolean;
}

export interface TypedAttribute {
  attribute: string;
  type: ValueType;
  /** In the source, from 1. */
  line: number;
}

/** As the source writes it. With `isSorted`, two types print alike exactly when they allow the same values. */
export function printType(type: ValueType, isSorted = false): string {
  const ordered = (parts: string[]): string[] => (isSorted ? parts.sort() : parts);
  if (typeof type === 'string') return type;
  if ('choices' in type) return ordered(type.choices.map((choice) => `"${choice}"`)).join(' or ');
  if ('list' in type) return `[${printType(type.list, isSorted)}]`;
  const fields = type.fields.map(
    (field) => `${field.name}${field.isOptional ? '?' : ''}: ${printType(field.type, isSorted)}`,
  );
  return `{ ${ordered(fields).join(', ')} }`;
}
