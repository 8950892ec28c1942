// Texts that get one message and no further reading: too large, or no protocol at all.
import type { Finding, Span } from '../finding';
import { isSection, type Token } from './tokens';

export const MAX_BYTES = 2 * 2 ** 20;
const MAX_ACTIONS = 10_000;
/** Thirty for each action. A token can take two kilobytes in the syntax tree and its findings. */
const MAX_TOKENS = 300_000;
export const MAX_NESTING = 100;
const START: Span = { offset: 0, end: 0 };

export function refuseText(text: string): Finding | undefined {
  const controls = [...text.slice(0, 4096)].filter(
    (character) => character < '\t' || (character > '\r' && character < '\x1a'),
  );
  if (text.length <= MAX_BYTES && (controls.includes('\0') || controls.length > 2)) {
    return {
      code: 'syntax',
      message: 'This is binary data, not a Langshaw protocol. If it is text, save it as UTF-8.',
      span: START,
    };
  }
  const tooLong =
    text.length > MAX_BYTES || (text.length > MAX_BYTES / 3 && new TextEncoder().encode(text).length > MAX_BYTES);
  return tooLong ? tooLarge('The file is over 2 MB', START) : undefined;
}

/** `tokens` holds no comments. */
export function refuseTokens(tokens: readonly Token[]): Finding | undefined {
  const refusal = (message: string): Finding => ({ code: 'syntax', message, span: tokens[0] ?? START });
  const shape = 'A protocol has a name on its first line, then the sections "who", "what" and "do".';
  if (tokens.length === 0) return refusal(`There is no protocol here yet. ${shape}`);
  const starts = tokens.filter((token, index) => index === 0 || tokens[index - 1].line < token.line);
  const sections = new Set(starts.map(({ text }) => text.toLowerCase()).filter(isSection));
  const has = (word: string): boolean => tokens.some(({ text }) => text === word);
  if (sections.size === 0 && has('roles') && (has('parameters') || has('{'))) {
    return refusal(`This is BSPL, which Langshaw compiles to. ${shape}`);
  }
  if (starts.length > 1 && (sections.size === 0 || (sections.size < 3 && isProse(tokens))))
    return refusal(`This is not a Langshaw protocol. ${shape}`);
  return refuseCounts(tokens);
}

/** Sentences are mostly words with only a space between them. */
function isProse(tokens: readonly Token[]): boolean {
  const body = tokens.filter(({ line }) => line > tokens[0].line);
  return (
    body.length > 12 &&
    body.filter(({ kind }, index) => kind === 'name' && body[index + 1]?.kind === 'name').length > body.length / 2
  );
}

function refuseCounts(tokens: readonly Token[]): Finding | undefined {
  const body = tokens.filter(({ line }) => line > tokens[0].line);
  const action = body
    .filter(
      ({ kind, line }, index) => kind === 'name' && body[index + 1]?.kind === '(' && body[index + 1].line === line,
    )
    .at(MAX_ACTIONS);
  if (action) return tooLarge('The protocol has more than 10,000 actions', action);
  return tokens.length > MAX_TOKENS
    ? tooLarge('The protocol has more than 300,000 words and marks', tokens[MAX_TOKENS])
    : undefined;
}

export function refuseNesting(items: readonly Token[][]): Finding | undefined {
  for (const item of items) {
    let depth = 0;
    const deep = item.find(
      ({ kind }) => (depth = Math.max(0, depth + Number(kind === '(') - Number(kind === ')'))) > MAX_NESTING,
    );
    if (deep)
      return {
        code: 'too-large',
        message: `Parentheses are nested more than ${MAX_NESTING} deep here. Flatten the condition.`,
        span: deep,
      };
  }
  return undefined;
}

function tooLarge(problem: string, span: Span): Finding {
  return { code: 'too-large', message: `${problem}. Split it into smaller protocols.`, span };
}
