// Where "each", "one" and "some" are keywords: at the start of an item, before a name or a parenthesis.
import type { IToken } from 'chevrotain';
import { replace } from '../finding';
import type { LangshawLexer } from './lexer';
import { type ErrorSite, type Mistake, mistake } from './mistake';
import { depthOf, isKind, QUANTIFIERS, tokenSpan } from './tokens';

/** Whether the token, which starts an item, is a quantifier. */
export function isQuantifier(token: IToken | undefined, next: IToken | undefined): boolean {
  return token !== undefined && QUANTIFIERS.includes(token.image) && isKind(next, 'NAME', '(');
}

/** Turns the quantifiers of a line under `do` into keywords. It changes the tokens, so that all who hold them agree. */
export function markQuantifiers(item: IToken[], lexer: LangshawLexer): void {
  let depth = 0;
  for (const [index, token] of item.entries()) {
    const startsParameter = depth === 1 && isKind(item[index - 1], '(', ',');
    if (startsParameter && isQuantifier(token, item[index + 1]))
      Object.assign(token, lexer.createToken(token.image, token, token.image));
    depth += depthOf([token]);
  }
}

/** What people type, with the word that Langshaw has for it. */
const QUANTIFIER_MEANT = new Map(
  Object.entries({ each: 'each', all: 'each', every: 'each', one: 'one', single: 'one', some: 'some', any: 'some' }),
);

/** A near miss: another word for a quantifier, or one in the wrong place. */
export function wrongQuantifier({ word, item, rest, actual, previous }: ErrorSite): Mistake | undefined {
  const meant = QUANTIFIER_MEANT.get(previous.image.toLowerCase());
  if (!meant || !isKind(previous, 'NAME') || !actual || !isKind(actual, 'NAME', '(')) return undefined;
  const span = tokenSpan(previous);
  if (word === 'what') {
    const advice = 'Name a key there, and the clauses must hold for each of its bindings. Otherwise one is enough.';
    return mistake(`"${previous.image}" cannot stand under "what". ${advice}`, span);
  }
  const before = item.slice(0, item.length - rest.length - 1);
  if (word !== 'do' || depthOf(before) === 0) return undefined;
  if (depthOf(before) > 1 || !isKind(before.at(-1), '(', ',')) {
    const message = `"${meant}" stands first in an item of an action, and takes all of it, as in "A(ID, ${meant} B or C)".`;
    return mistake(message, span);
  }
  return mistake(`Write "${meant}" here, not "${previous.image}".`, span, `Change to "${meant}"`, replace(span, meant));
}
