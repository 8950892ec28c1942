// A type that cannot be read is not checked, so it must not pass in silence.
import { clip, listOf, SCALAR_TYPES } from '@langshaw/core';
import { GrammarUtils } from 'langium';
import { type Finding, replace, type Span } from '../finding';
import type * as ast from '../generated/ast';
import { lineOf, repeatedIn, spanOf } from '../model/declarations';
import type { Source } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { nearest } from '../spelling';
import { canonical, isSpeltAsName, WHAT_A_NAME_HOLDS } from '../syntax/tokens';
import { isTypeLine, scalarMeantBy } from '../syntax/type-lines';
import { isInDoubt } from './structure';

export function checkTypesAreRead(_: ast.Document, { syntax }: Source): Finding[] {
  const problems = syntax.requirements.filter(isTypeLine).flatMap(({ problem }) => problem ?? []);
  return problems.map((problem) => ({ ...problem, code: 'invalid-type' }));
}

export function* checkTypedNames({ attributes }: ast.TypeDeclaration, source: Source): Iterable<Finding> {
  const { symbols, syntax } = source;
  for (const use of attributes.map((attribute) => symbols.of(attribute))) {
    const { name, kind, target } = use;
    const first = symbols.named(name).find(({ node }) => node.$type === 'TypeDeclaration') as Occurrence;
    if (kind === 'key') yield invalid(`${name} is a key, and a key is always text. Remove its type.`, use);
    else if (kind === 'action')
      yield invalid(`${name} is an action, and has no value. Give types to its attributes.`, use);
    else if (first !== use) yield invalid(`Line ${lineOf(first.node)} already gives ${name} a type. Remove one.`, use);
    else if (!target && !isInDoubt(source, 'do') && !syntax.doubtfulNames.has(name))
      yield misspelt(`No action has the attribute ${name}.`, use, nearest(name, symbols.names('attribute')));
  }
}

export function* checkScalarIsKnown(node: ast.ScalarType): Iterable<Finding> {
  if (SCALAR_TYPES.some((type) => type === node.scalar)) return;
  const known = listOf([...SCALAR_TYPES], 'or', Infinity);
  const message = `${clip(node.scalar)} is no type. Write ${known}, a choice such as "sea" or "air", a [list] or a { record }.`;
  yield misspelt(message, spanOf(node), scalarMeantBy(node.scalar));
}

export function* checkChoices(node: ast.ChoiceType): Iterable<Finding> {
  const choices = GrammarUtils.findNodesForProperty(node.$cstNode, 'choices');
  for (const { text, offset, end } of choices) {
    if (!isSpeltAsName(text.slice(1, -1)))
      yield invalid(`A choice is spelt as a name is. ${WHAT_A_NAME_HOLDS}`, { offset, end });
  }
  for (const { text, offset, end } of repeatedIn(choices, (choice) => canonical(choice.text)))
    yield invalid(`${clip(text)} stands twice in this choice. Remove one.`, { offset, end });
}

export function checkFieldsDiffer({ fields }: ast.RecordType): Finding[] {
  return repeatedIn(fields, ({ label }) => label).map((second) =>
    invalid(`This record has the field ${second.label} already. Remove one, or rename it.`, spanOf(second)),
  );
}

function invalid(message: string, span: Span): Finding {
  return { code: 'invalid-type', message, span };
}

function misspelt(problem: string, span: Span, meant: string | undefined): Finding {
  if (meant === undefined) return invalid(problem, span);
  const fix = { title: `Change to "${meant}"`, edits: [replace(span, meant)] };
  return { ...invalid(`${problem} Did you mean ${meant}?`, span), fixes: () => [fix] };
}
