// Questions about tokens and keywords. The keywords are read from the grammar.
import type { IToken } from 'chevrotain';
import { AstUtils, GrammarAST, GrammarUtils } from 'langium';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';
import { LangshawGrammar } from '../generated/grammar';

export type SectionWord = ast.Section['word'];

const KEYWORDS = AstUtils.streamAllContents(LangshawGrammar()).filter(GrammarAST.isKeyword).toArray();

/** In the order of the grammar. */
export const SECTION_WORDS = KEYWORDS.filter(
  (keyword) => AstUtils.getContainerOfType(keyword, GrammarAST.isAssignment)?.feature === 'word',
).map(({ value }) => value as SectionWord);

export const REQUIREMENT_MARK = '#@';

export const REQUIREMENT_WORDS = ['possible', 'never', 'always', 'only', 'after', 'sees', 'not', 'optional', 'type'];

/** The kinds of tokens that only a type has. Elsewhere their characters mean nothing. */
export const TYPE_MARKS = ['[', ']', '{', '}', '?', 'STRING'];

export const QUANTIFIERS = ['each', 'one', 'some'];

/** These are keywords only at their place in a requirement or an action, so they can be names too. */
export const CONTEXTUAL_WORDS = new Set([...REQUIREMENT_WORDS, ...QUANTIFIERS]);

/** The keywords that cannot be names. */
export const RESERVED_WORDS = new Set(
  KEYWORDS.map(({ value }) => value).filter((value) => /^\w/.test(value) && !CONTEXTUAL_WORDS.has(value)),
);

export const WHAT_A_NAME_HOLDS =
  'A name holds letters, digits and "_", with "-" or "@" between them. It may start with one "@".';

export function isSectionWord(word: string): word is SectionWord {
  return (SECTION_WORDS as string[]).includes(word);
}

/** The keyword itself, or the name of the terminal. */
export function kindOf(token: IToken): string {
  return token.tokenType.name;
}

export function isKind(token: IToken | undefined, ...kinds: string[]): boolean {
  return token !== undefined && kinds.includes(kindOf(token));
}

export function endOf(token: IToken): number {
  return token.startOffset + token.image.length;
}

export function tokenSpan(first: IToken, last = first): Span {
  return { offset: first.startOffset, end: endOf(last) };
}

/** How many more parentheses these tokens open than they close. */
export function depthOf(tokens: readonly IToken[]): number {
  return tokens.reduce((depth, token) => depth + Number(kindOf(token) === '(') - Number(kindOf(token) === ')'), 0);
}

const NAME_RULE = LangshawGrammar().rules.find(({ name }) => name === 'NAME') as GrammarAST.TerminalRule;
const WHOLE_NAME = new RegExp(`^(?:${GrammarUtils.terminalRegex(NAME_RULE).source})$`, 'u');

export function isSpeltAsName(text: string): boolean {
  return WHOLE_NAME.test(text);
}

/** Names are compared in this form. */
export function canonical(name: string): string {
  return name.normalize('NFC');
}
