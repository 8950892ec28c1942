// A parser error as the explanations see it, and what they make of it.
import type { IToken } from 'chevrotain';
import type { Edit, Finding, Span } from '../finding';
import type { SectionWord } from './tokens';

export interface Mistake extends Finding {
  /** A name is missing here, so other lines may refer to something that the tree lacks. */
  lostName?: boolean;
}

/** Where the parser stopped. */
export interface ErrorSite {
  text: string;
  word: SectionWord;
  /** The innermost rule of the grammar. */
  rule: string;
  item: IToken[];
  /** The tokens from the unexpected one on. Empty where the item ends too soon. */
  rest: IToken[];
  actual?: IToken;
  /** The last token that was read, or the first of the item where none was. */
  previous: IToken;
}

export function mistake(message: string, span: Span, title?: string, ...edits: Edit[]): Mistake {
  return { code: 'syntax', message, span, fixes: title === undefined ? undefined : () => [{ title, edits }] };
}
