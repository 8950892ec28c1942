// The parser's errors in the language's own words. A user never sees a list of tokens.
import { clip } from '@langshaw/core';
import type { IParserErrorMessageProvider, IToken, TokenType } from 'chevrotain';
import { isKind } from './tokens';

/** What a name stands for in each rule of the grammar. */
const NAME_IN_RULE: Record<string, string> = {
  Role: 'a role',
  Performance: 'a role, as in "Buyer: Order(ID)",',
  Action: 'an action, as in "Order(ID)",',
  Sayso: 'a role or an attribute',
  Nono: 'an action',
  Nogo: 'an action',
  Operand: 'the name of an action or attribute',
  Sees: 'an attribute',
  NeverSees: 'an attribute',
  TypeDeclaration: 'an attribute',
  Type: 'a type, such as text or [date],',
  RecordType: 'the name of a field',
  Field: 'the name of a field',
};
const ANY_NAME = 'the name of an attribute or action';
const TOKENS: Record<string, string> = {
  EOL: 'the end of the line',
  ARROW: '"-/>"',
  ':': 'a colon',
  ')': 'a comma or ")"',
  '}': 'a comma or "}"',
  STRING: 'a text in straight quotes',
};

export const AFTER_TYPE =
  'The type ends before this. Only texts in quotes can be joined by "or", as in "sea" or "air".';

interface ErrorContext<Actual> {
  actual: Actual;
  previous: IToken;
  ruleName: string;
}

export class LangshawErrorMessageProvider implements IParserErrorMessageProvider {
  buildMismatchTokenMessage({
    expected,
    actual,
    previous,
    ruleName,
  }: ErrorContext<IToken> & { expected: TokenType }): string {
    const rule = ruleOf(ruleName);
    if (rule === 'RequirementLine') return describeExpectation('"and" or "or"', actual, previous);
    if (rule === 'Operand' && expected.name === ')') return describeExpectation('")"', actual, previous);
    const wantsName = expected.name === 'NAME' || isKind(previous, ',');
    return describeExpectation(
      wantsName ? nameIn(ruleName) : (TOKENS[expected.name] ?? `"${expected.name}"`),
      actual,
      previous,
    );
  }

  buildNotAllInputParsedMessage({ firstRedundant }: { firstRedundant: IToken }): string {
    return describeExpectation('a name', firstRedundant);
  }

  buildNoViableAltMessage({ actual, previous, ruleName }: ErrorContext<IToken[]>): string {
    return describeExpectation(nameIn(ruleName), actual[0], previous);
  }

  buildEarlyExitMessage(failure: ErrorContext<IToken[]>): string {
    return this.buildNoViableAltMessage(failure);
  }
}

/**
 * For a token after an attribute of a `sees`. The parser has left the list by then, and cannot tell it from an
 * expression. Undefined for any other token.
 */
export function describeStrayInList(stray: IToken, previous?: IToken): string | undefined {
  if (!isKind(previous, 'NAME')) return undefined;
  return isKind(stray, ',', 'and')
    ? describeExpectation('an attribute', undefined, stray)
    : describeExpectation('a comma', stray);
}

/** `wanted` completes "Expected …". */
function describeExpectation(wanted: string, actual: IToken | undefined, previous?: IToken): string {
  if (actual?.image) return `Expected ${wanted} here, not "${clip(actual.image)}".`;
  return `Expected ${wanted} after "${clip(previous?.image ?? '')}".`;
}

/** Langium appends an invisible mark to the name of a rule. */
export function ruleOf(ruleName: string): string {
  return ruleName.replace(/\W/g, '');
}

function nameIn(ruleName: string): string {
  const rule = ruleOf(ruleName);
  return NAME_IN_RULE[rule] ?? (rule.endsWith('Section') ? 'a name' : ANY_NAME);
}
