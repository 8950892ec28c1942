// The tokens of a line `#@ type …`, and the near miss of a type that is written inside an action.
import { SCALAR_TYPES, type ScalarType } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import { insert, replace } from '../finding';
import { nearest } from '../spelling';
import type { LangshawLexer } from './lexer';
import { lineEndOf, type RequirementLine } from './lines';
import { type ErrorSite, type Mistake, mistake } from './mistake';
import { depthOf, endOf, isKind, REQUIREMENT_MARK, RESERVED_WORDS, tokenSpan, TYPE_MARKS } from './tokens';

/** What other languages call our types. */
const SYNONYMS: Record<ScalarType, string[]> = {
  text: ['str', 'string'],
  boolean: ['bool'],
  integer: ['int', 'long'],
  number: ['float', 'double', 'real'],
  decimal: ['money', 'amount'],
  date: ['day'],
  time: ['datetime', 'timestamp', 'instant'],
};

/** Without the colon, "type" may be a name. Without the proper mark, the line is a comment such as "// @type x: y". */
export function startsType(mark: IToken, words: IToken[]): boolean {
  return mark.image === REQUIREMENT_MARK && words.at(0)?.image === 'type' && words.some((word) => isKind(word, ':'));
}

export function isTypeLine({ tokens }: RequirementLine): boolean {
  return isKind(tokens[0], 'type');
}

/** `words` are the tokens after the mark, and `comment` is the whole line. A field may be called "key" or "what". */
export function typeTokens(words: IToken[], comment: IToken, lexer: LangshawLexer): IToken[] {
  const tokens = [lexer.createToken('type', words[0], 'type')];
  for (let index = 1; index < words.length; index++) {
    const word = words[index];
    const closing = word.image === '"' ? words.findIndex(({ image }, other) => other > index && image === '"') : -1;
    const isLabel = RESERVED_WORDS.has(word.image) && [':', '?'].includes(words.at(index + 1)?.image ?? '');
    if (closing >= 0) {
      const text = comment.image.slice(
        word.startOffset - comment.startOffset,
        endOf(words[closing]) - comment.startOffset,
      );
      tokens.push(lexer.createToken('STRING', word, text));
      index = closing;
    } else if (isLabel) tokens.push(lexer.createToken('NAME', word, word.image));
    else
      tokens.push(
        TYPE_MARKS.includes(word.image) && !isKind(word, 'NAME')
          ? lexer.createToken(word.image, word, word.image)
          : word,
      );
  }
  return tokens;
}

export function scalarMeantBy(word: string): ScalarType | undefined {
  const lower = word.toLowerCase();
  const known = SCALAR_TYPES.find((type) => type === lower || SYNONYMS[type].includes(lower));
  return known ?? (nearest(word, SCALAR_TYPES) as ScalarType | undefined);
}

/** A near miss, as in "Pay(ID, price: Money)". Its fix moves each type of the item to a line of its own. */
export function typeInAction({ text, word, item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  const isInAction = word === 'do' && depthOf(item.slice(0, item.length - rest.length)) === 1;
  if (!isInAction || !actual || !isKind(actual, ':') || !isKind(previous, 'NAME')) return undefined;
  const typed = typedNamesIn([previous, ...rest]).map(({ name, tokens }) => {
    const written = text.slice(tokens[0].startOffset, endOf(tokens[tokens.length - 1]));
    const type = isKind(tokens[0], 'NAME') ? (scalarMeantBy(written) ?? 'text') : written;
    const removal = replace({ offset: endOf(name), end: endOf(tokens[tokens.length - 1]) }, '');
    return { line: `${REQUIREMENT_MARK} type ${name.image}: ${type}`, removal };
  });
  if (typed.length === 0) return undefined;
  const eol = lineEndOf(text);
  const lines = typed.filter(({ line }) => !text.includes(line)).map(({ line }) => line + eol);
  const addition = insert(text.length, (text.endsWith(eol) ? '' : eol) + lines.join(''));
  const message = `A type does not stand in an action. Give it a line of its own: "${typed[0].line}".`;
  const edits = [...typed.map(({ removal }) => removal), addition];
  return mistake(message, tokenSpan(previous, actual), `Write "${typed[0].line}"`, ...edits);
}

/** Each name with a colon, and the tokens of its type. The first token is inside an action. */
function typedNamesIn(tokens: IToken[]): { name: IToken; tokens: IToken[] }[] {
  const found: { name: IToken; tokens: IToken[] }[] = [];
  let type: IToken[] | undefined;
  let brackets = 0;
  for (const [index, token] of tokens.entries()) {
    brackets += Number('[{'.includes(token.image)) - Number(']}'.includes(token.image));
    if (brackets === 0 && isKind(token, ',', ')')) type = undefined;
    else if (type) type.push(token);
    else if (isKind(token, ':')) found.push({ name: tokens[index - 1], tokens: (type = []) });
  }
  return found.filter((one) => one.tokens.length > 0);
}
