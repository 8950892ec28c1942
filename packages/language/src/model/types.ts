// The lines `#@ type …` as types of the engine. Like `toProtocol`, it leaves out what validation rejects.
import { type Field, SCALAR_TYPES, type TypedAttribute, uniqueBy, type ValueType } from '@langshaw/core';
import type * as ast from '../generated/ast';
import { canonical } from '../syntax/tokens';
import { type Declarations, lineOf } from './declarations';
import type { Symbols } from './symbols';

export function typeDeclarationsIn({ requirements }: Declarations): ast.TypeDeclaration[] {
  return requirements.filter((node) => node.$type === 'TypeDeclaration');
}

export function readTypes(declared: Declarations, symbols: Symbols): TypedAttribute[] {
  const typed = typeDeclarationsIn(declared).flatMap((node) => {
    const type = toType(node.type);
    const uses = node.attributes.map((attribute) => symbols.of(attribute));
    const attributes = uses.filter(({ kind, target }) => kind === 'attribute' && target);
    return type ? attributes.map(({ name }) => ({ attribute: name, type, line: lineOf(node) })) : [];
  });
  return uniqueBy(typed, ({ attribute }) => attribute);
}

/** Undefined where it has a word that is no type. */
function toType(node: ast.Type): ValueType | undefined {
  switch (node.$type) {
    case 'ScalarType':
      return SCALAR_TYPES.find((type) => type === node.scalar);
    case 'ChoiceType':
      return { choices: node.choices.map(canonical) };
    case 'ListType': {
      const list = toType(node.item);
      return list && { list };
    }
    case 'RecordType': {
      const fields = node.fields.map(({ label, type, isOptional }) => ({
        name: label,
        type: toType(type),
        isOptional,
      }));
      return fields.every((field): field is Field => field.type !== undefined) ? { fields } : undefined;
    }
  }
}
