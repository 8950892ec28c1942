// Text to tokens. Every character belongs to a token or is space, so scanning never fails.
import type { Span } from '../finding';

export const SECTIONS = ['who', 'what', 'do', 'sayso', 'nono', 'nogo'] as const;
export type SectionWord = (typeof SECTIONS)[number];

const OPERATORS = ['key', 'and', 'or'] as const;
const PUNCTUATION = ['(', ')', ',', ':', '>'] as const;

export type TokenKind =
  | SectionWord
  | (typeof OPERATORS)[number]
  | (typeof PUNCTUATION)[number]
  | 'name'
  | 'arrow'
  | 'wrong-arrow'
  | 'title'
  | 'comment'
  | 'other';

export interface Token extends Span {
  kind: TokenKind;
  text: string;
  /** From 0, as is `column`. */
  line: number;
  column: number;
}

const LETTERS = String.raw`[\p{L}\p{N}_][\p{L}\p{N}\p{M}_\u200C\u200D]*`;
const NAME = `${LETTERS}(?:-+${LETTERS})*`;
// Most names are ASCII. Trying that first spares compiling the Unicode classes, which takes milliseconds.
const ASCII_NAME = /\w+(?:-+\w+)*/y;
const SPACE = /(?:[^\S\r\n]|[\u200B\u200E\u200F\u2060])+/y;
const LINE_END = /\r\n?|\n/y;
const MARKS: [TokenKind, RegExp][] = [
  ['comment', /(?:#|\/\/)[^\r\n]*/y],
  ['arrow', /-\/>|↛|→\u0338/y],
  ['wrong-arrow', /(?:[-=–—!][-=/\\!|]{0,3}|\/-?)>|[→⇒⇏⟶]/y],
];
export const FIXED = new Set<string>([...SECTIONS, ...OPERATORS, ...PUNCTUATION]);
let unicodeName: RegExp | undefined;

export function scan(text: string): Token[] {
  const tokens: Token[] = [];
  let [offset, line, lineStart] = [0, 0, 0];
  while (offset < text.length) {
    offset = endOf(SPACE, text, offset) ?? offset;
    const nextLine = endOf(LINE_END, text, offset);
    if (nextLine !== undefined) [offset, line, lineStart] = [nextLine, line + 1, nextLine];
    else if (offset < text.length) {
      const [kind, end] = tokenAt(text, offset);
      const image = text.slice(offset, end);
      tokens.push({
        kind: FIXED.has(image) ? (image as TokenKind) : kind,
        text: image,
        offset,
        end,
        line,
        column: offset - lineStart,
      });
      offset = end;
    }
  }
  return tokens;
}

export function isSection(word: string): word is SectionWord {
  return (SECTIONS as readonly string[]).includes(word);
}

export function isKeyword(word: string): boolean {
  return isSection(word) || (OPERATORS as readonly string[]).includes(word);
}

export function isName(text: string): boolean {
  const tokens = scan(text);
  return tokens.length === 1 && tokens[0].kind === 'name' && tokens[0].text === text;
}

/** Names are compared in this form. */
export function canonical(name: string): string {
  return name.normalize('NFC');
}

function tokenAt(text: string, offset: number): [TokenKind, number] {
  const ascii = endOf(ASCII_NAME, text, offset);
  if (/^-*[\u0080-\uFFFF]/.test(text.slice(ascii ?? offset, (ascii ?? offset) + 8))) {
    const end = endOf((unicodeName ??= new RegExp(NAME, 'uy')), text, offset);
    if (end !== undefined) return ['name', end];
  }
  if (ascii !== undefined) return ['name', ascii];
  for (const [kind, pattern] of MARKS) {
    const end = endOf(pattern, text, offset);
    if (end !== undefined) return [kind, end];
  }
  return ['other', offset + ((text.codePointAt(offset) ?? 0) > 0xffff ? 2 : 1)];
}

function endOf(pattern: RegExp, text: string, offset: number): number | undefined {
  pattern.lastIndex = offset;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}
