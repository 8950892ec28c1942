// Texts that get one message and are not parsed: too large, or no protocol at all.
import type { IToken } from 'chevrotain';
import type { Finding, Span } from '../finding';
import { codePointOf } from '../spelling';
import { isKind, isSectionWord, tokenSpan } from './tokens';

export const MAX_BYTES = 2 * 2 ** 20;
export const MAX_NESTING = 100;
const MAX_ACTIONS = 10_000;
/** Thirty for each action. A token can take two kilobytes in the syntax tree and its findings. */
const MAX_TOKENS = 300_000;
const START: Span = { offset: 0, end: 0 };
const SHAPE = 'A protocol has a name on its first line, then the sections "who", "what" and "do".';

export function refuseText(text: string): Finding | undefined {
  const isControl = (character: string): boolean => character < '\t' || (character > '\r' && character < '\x1a');
  const controls = [...text.slice(0, 4096)].filter(isControl);
  if (text.length <= MAX_BYTES && (controls.includes('\0') || controls.length > 2)) {
    const evidence = `It has control characters, such as ${codePointOf(controls[0])}.`;
    const message = `This is binary data, not a Langshaw protocol. ${evidence} If it is text, save it as UTF-8.`;
    return { code: 'syntax', message, span: START };
  }
  // A UTF-16 unit takes one to three bytes, so only a long text needs encoding.
  const bytes = text.length > MAX_BYTES / 3 && text.length <= MAX_BYTES ? new TextEncoder().encode(text) : text;
  return bytes.length > MAX_BYTES ? tooLarge('The file is over 2 MB', START) : undefined;
}

/** `lines` are those that hold a token. */
export function refuseTokens(lines: readonly IToken[][]): Finding | undefined {
  if (lines.length === 0) return { code: 'syntax', message: `There is no protocol here yet. ${SHAPE}`, span: START };
  const refusal = (cause: string): Finding => ({
    code: 'syntax',
    message: `${cause} ${SHAPE}`,
    span: tokenSpan(lines[0][0]),
  });
  const sections = new Set(lines.map(([first]) => first.image.toLowerCase()).filter(isSectionWord));
  const has = (word: string): boolean => lines.some((line) => line.some(({ image }) => image === word));
  if (sections.size === 0 && has('roles') && (has('parameters') || has('{'))) {
    return refusal('This is BSPL, which Langshaw compiles to.');
  }
  // `flat` is too slow for a large text.
  const body: IToken[] = [];
  for (const line of lines.slice(1)) for (const token of line) body.push(token);
  const isForeign = sections.size === 0 || (sections.size < 3 && isProse(body));
  if (body.length > 0 && isForeign) return refusal('This is not a Langshaw protocol.');

  const opensAction = (token: IToken, index: number): boolean =>
    isKind(body[index + 1], '(') && isKind(token, 'NAME') && body[index + 1].startLine === token.startLine;
  const surplusAction = body.filter(opensAction).at(MAX_ACTIONS);
  if (surplusAction) return tooLarge('The protocol has more than 10,000 actions', tokenSpan(surplusAction));
  const surplusToken = body.at(MAX_TOKENS);
  return surplusToken && tooLarge('The protocol has more than 300,000 words and marks', tokenSpan(surplusToken));
}

/** The parser recurses once for each open parenthesis, so it must not see an item that this refuses. */
export function refuseNesting(item: readonly IToken[]): Finding | undefined {
  let depth = 0;
  for (const token of item) {
    if (isKind(token, ')', ']', '}')) depth = Math.max(0, depth - 1);
    if (!isKind(token, '(', '[', '{') || ++depth <= MAX_NESTING) continue;
    const [marks, whole] = isKind(token, '(') ? ['Parentheses', 'condition'] : ['Brackets', 'type'];
    const message = `${marks} are nested more than ${MAX_NESTING} deep here. Flatten the ${whole}.`;
    return { code: 'too-large', message, span: tokenSpan(token) };
  }
  return undefined;
}

/** Sentences are mostly words with only a space between them. */
function isProse(tokens: readonly IToken[]): boolean {
  const wordPairs = tokens.filter((token, index) => isKind(token, 'NAME') && isKind(tokens[index + 1], 'NAME'));
  return tokens.length > 12 && wordPairs.length > tokens.length / 2;
}

function tooLarge(problem: string, span: Span): Finding {
  return { code: 'too-large', message: `${problem}. Split it into smaller protocols.`, span };
}
