// The questions of "find": names joined by and, or, not and parentheses. They are no part of a protocol's syntax, and
// share only its tokens.
import type { Failure, Query } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import type { Source } from './model/source';
import { coreServices } from './services';
import { nearest } from './spelling';
import { describeExpectation } from './syntax/error-messages';
import { MAX_NESTING } from './syntax/refusals';
import { canonical, isKind } from './syntax/tokens';

export function parseQuery(text: string, source: Source): { query: Query } | Failure {
  const tokens = coreServices()
    .parser.Lexer.tokenize(text)
    .tokens.filter((token) => !isKind(token, 'EOL'));
  if (tokens.length === 0) return { problem: 'Ask for actions or attributes, joined by "and", "or" and "not".' };
  try {
    return { query: new QueryParser(tokens, source).parse() };
  } catch (error) {
    if (error instanceof QueryError) return { problem: error.message };
    throw error;
  }
}

class QueryError extends Error {}

class QueryParser {
  private index = 0;

  constructor(
    private readonly tokens: IToken[],
    private readonly source: Source,
  ) {}

  parse(): Query {
    const query = this.expression(0);
    return this.index < this.tokens.length ? this.fail('"and" or "or"') : query;
  }

  /** "and" binds tighter than "or", and "or" tighter than a comma. */
  private expression(depth: number): Query {
    const conjunction = (): Query => this.list('and', () => this.operand(depth));
    const disjunction = (): Query => this.list('or', conjunction);
    return this.list(',', disjunction);
  }

  private list(separator: string, parsePart: () => Query): Query {
    const parts = [parsePart()];
    while (this.take(separator)) parts.push(parsePart());
    if (parts.length === 1) return parts[0];
    return separator === 'or' ? { any: parts } : { all: parts };
  }

  private operand(depth: number): Query {
    if (depth > MAX_NESTING) throw new QueryError(`The question is nested more than ${MAX_NESTING} deep.`);
    if (this.take('(')) {
      const inner = this.expression(depth + 1);
      return this.take(')') ? inner : this.fail('")"');
    }
    if (!this.take('NAME')) this.fail('the name of an action or attribute');
    const name = canonical(this.tokens[this.index - 1].image);
    const { symbols } = this.source;
    const isDeclared = symbols.declarationOf(name) !== undefined;
    if (name === 'not' && (!isDeclared || isKind(this.tokens[this.index], 'NAME', '(')))
      return { not: this.operand(depth + 1) };
    if (isDeclared) return name;
    const meant = nearest(name, symbols.names('action', 'attribute', 'key'));
    throw new QueryError(
      `${name} is no action or attribute of this protocol.${meant ? ` Did you mean ${meant}?` : ''}`,
    );
  }

  private take(kind: string): boolean {
    if (!isKind(this.tokens[this.index], kind)) return false;
    this.index++;
    return true;
  }

  private fail(wanted: string): never {
    throw new QueryError(describeExpectation(wanted, this.tokens[this.index], this.tokens[this.index - 1]));
  }
}
