// A position in the tokens of one item, and the first mistake found there.
import { clip } from '@langshaw/core';
import { type Edit, type Finding, insert, replace, type Span } from '../finding';
import { isKeyword, isSection, type Token, type TokenKind } from './tokens';

export interface Mistake extends Finding {
  /** A name is missing here, so other lines may refer to something that we cannot see. */
  lostName?: boolean;
}

const LOOKALIKES = new Map([
  ['[', '('],
  [']', ')'],
  ['{', '('],
  ['}', ')'],
  ['（', '('],
  ['）', ')'],
  [';', ','],
  ['，', ','],
  ['、', ','],
  ['：', ':'],
  ['=', ':'],
  ['|', 'or'],
  ['&', 'and'],
  ['∨', 'or'],
  ['∧', 'and'],
]);

/** Thrown by `fail`. It is no Error, because a stack trace for each broken line would cost more than the check. */
export class Stop {
  constructor(readonly mistake: Mistake) {}
}

export class Cursor {
  index = 0;

  constructor(readonly tokens: readonly Token[]) {}

  get next(): Token | undefined {
    return this.tokens[this.index];
  }

  /** The token before the cursor, or the first one at the start. */
  get last(): Token {
    return this.tokens[Math.max(0, this.index - 1)];
  }

  at(kind: TokenKind, ahead = 0): boolean {
    return this.tokens[this.index + ahead]?.kind === kind;
  }

  take(kind: TokenKind): boolean {
    if (!this.at(kind)) return false;
    this.index++;
    return true;
  }

  /** `wanted` completes "Expected …". */
  name(wanted: string): Token {
    if (this.take('name')) return this.last;
    const { next } = this;
    if (next && isKeyword(next.kind) && !['and', 'or', 'key'].includes(next.kind)) {
      return this.fail(`"${next.text}" starts a section, so it must stand first on a line and cannot be a name.`, next);
    }
    return this.unexpected(wanted, true);
  }

  unexpected(wanted: string, lostName = false): never {
    const { next, last } = this;
    if (!next)
      throw new Stop({
        code: 'syntax',
        message: `Expected ${wanted} after "${clip(last.text)}".`,
        span: last,
        lostName,
      });
    if (next.kind === 'other') this.strayCharacter(next);
    if (isSection(next.kind)) this.fail(`"${next.text}" starts a section, so it must stand first on a line.`, next);
    throw new Stop({
      code: 'syntax',
      message: `Expected ${wanted} here, not "${clip(next.text)}".`,
      span: next,
      lostName,
    });
  }

  missingComma(): never {
    const { last, next = last } = this;
    const meant = next.text.toLowerCase();
    if (['key', 'and', 'or'].includes(meant))
      this.fail(`Write "${meant}" in lower case.`, next, `Change to "${meant}"`, [replace(next, meant)]);
    return this.fail(
      `Put a comma between "${clip(last.text)}" and "${clip(next.text)}". A name cannot hold a space.`,
      next,
      'Insert a comma',
      [insert(last.end, ',')],
    );
  }

  fail(message: string, span: Span, title?: string, edits: Edit[] = []): never {
    throw new Stop({
      code: 'syntax',
      message,
      span,
      fixes: title === undefined ? undefined : () => [{ title, edits }],
    });
  }

  private strayCharacter(token: Token): never {
    const meant = LOOKALIKES.get(token.text);
    if (meant === '(' || meant === ')') {
      const brackets = this.tokens.filter(({ text }) => ['(', ')'].includes(LOOKALIKES.get(text) ?? ''));
      const edits = brackets.map((bracket) => replace(bracket, LOOKALIKES.get(bracket.text) ?? ''));
      this.fail(
        `Langshaw uses round parentheses, "(" and ")", not "${token.text}".`,
        token,
        'Use round parentheses',
        edits,
      );
    }
    if (meant) {
      const end = this.tokens[this.index + 1]?.text === token.text ? this.tokens[this.index + 1].end : token.end;
      const edit = replace({ offset: token.offset, end }, isKeyword(meant) ? ` ${meant} ` : meant);
      this.fail(`Write "${meant}" here, not "${token.text}".`, token, `Change to "${meant}"`, [edit]);
    }
    const point = token.text.codePointAt(0) ?? 0;
    const shown = /[\p{C}\p{M}]/u.test(token.text)
      ? `The character U+${point.toString(16).toUpperCase().padStart(4, '0')}`
      : `"${token.text}"`;
    const hint =
      token.text === '/' ? 'A comment starts with "#" or "//".' : 'A name holds letters, digits, "_" and inner "-".';
    return this.fail(`${shown} has no meaning here. ${hint}`, token, 'Remove it', [replace(token, '')]);
  }
}
