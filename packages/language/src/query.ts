// The questions of "find". They are the expressions of requirements, asked of a protocol from outside its text.
import { type Expression, type Failure, isFailure, namesInExpression } from '@langshaw/core';
import { describeUnknown, toExpression } from './model/requirements';
import type { Source } from './model/source';
import { coreServices } from './services';
import { nearest } from './spelling';

export function parseQuery(text: string, { symbols }: Source): { query: Expression } | Failure {
  const node = coreServices().parser.LangiumParser.parseExpression(text);
  if (isFailure(node)) return node;
  const query = toExpression(node);
  const unknown = namesInExpression(query).find((name) => !symbols.declarationOf(name));
  if (unknown === undefined) return { query };
  return { problem: describeUnknown(unknown, nearest(unknown, symbols.names('action', 'attribute', 'key'))) };
}
