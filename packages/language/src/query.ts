// The questions of "find": names joined by and, or, not and parentheses.
import type { Query } from '@langshaw/core';
import type { Source } from './analysis';
import { Cursor, Stop } from './syntax/cursor';
import { canonical, scan } from './syntax/tokens';
import { nearest } from './validation/spelling';

const MAX_NESTING = 100;

export function parseQuery(text: string, { symbols }: Source): { query: Query } | { error: string } {
  const cursor = new Cursor(scan(text));
  const list = (kind: 'all' | 'any', part: () => Query, ...separators: ('and' | 'or' | ',')[]): Query => {
    const parts = [part()];
    while (separators.some((separator) => cursor.take(separator))) parts.push(part());
    return parts.length === 1 ? parts[0] : kind === 'all' ? { all: parts } : { any: parts };
  };
  const expression = (depth: number): Query =>
    list('all', () => list('any', () => list('all', () => operand(depth), 'and'), 'or'), ',');
  const operand = (depth: number): Query => {
    if (depth > MAX_NESTING) cursor.fail(`The question is nested more than ${MAX_NESTING} deep.`, cursor.last);
    if (cursor.take('(')) {
      const inner = expression(depth + 1);
      return cursor.take(')') ? inner : cursor.unexpected('")"');
    }
    const token = cursor.name('the name of an action or attribute');
    const name = canonical(token.text);
    if (name === 'not' && (cursor.at('name') || cursor.at('(') || !symbols.declarationOf(name)))
      return { not: operand(depth + 1) };
    if (symbols.declarationOf(name)) return name;
    const meant = nearest(name, symbols.names('action', 'attribute', 'key'));
    return cursor.fail(
      `${name} is no action or attribute of this protocol.${meant ? ` Did you mean ${meant}?` : ''}`,
      token,
    );
  };
  if (!cursor.next) return { error: 'Ask for actions or attributes, joined by "and", "or" and "not".' };
  try {
    const query = expression(0);
    return cursor.next ? cursor.unexpected('"and" or "or"') : { query };
  } catch (error) {
    if (error instanceof Stop) return { error: error.mistake.message };
    throw error;
  }
}
