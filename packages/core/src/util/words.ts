// English for lists and counts.

/** "A", "A and B", "A, B and C", and past `most` items "A, B and 7 more". */
export function listOf(items: readonly string[], joiner: 'and' | 'or' = 'and', max = 6): string {
  const shown = items.length > max ? [...items.slice(0, max - 1), `${items.length - max + 1} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} ${joiner} ${shown[shown.length - 1]}`;
}

export function countOf(count: number, noun: string, plural = `${noun}s`): string {
  return `${String(count).replace(/\B(?=(\d{3})+$)/g, ',')} ${count === 1 ? noun : plural}`;
}

/** "", or " for one binding of Line": completes a claim that is known only where each of these keys has one binding. */
export function forOneBinding(keys: readonly string[]): string {
  return keys.length > 0 ? ` for one binding of ${listOf(keys)}` : '';
}

export function clip(text: string, max = 80): string {
  return text.length > max ? `${text.slice(0, max - 1).replace(/[\uD800-\uDBFF]$/, '')}…` : text;
}

/** Keeps both ends of a long list, with `gap(n)` for the n items between. */
export function elide(items: readonly string[], each: number, gap: (count: number) => string): string[] {
  if (items.length <= 2 * each + 1) return [...items];
  return [...items.slice(0, each), gap(items.length - 2 * each), ...items.slice(-each)];
}

/** What was thrown, with no stack trace. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

let wideCharacter: RegExp | undefined;

/** In the cells of a terminal or an editor: two for an East Asian letter or an emoji, none for a mark. */
export function widthOf(text: string): number {
  if (/^[\t -~]*$/.test(text)) return text.length;
  // Made on first use, because these classes take milliseconds to compile.
  const scripts = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{sc=Bopomofo}\p{sc=Yi}`;
  wideCharacter ??= new RegExp(
    String.raw`(?![\uFF61-\uFFDC])[${scripts}\p{Emoji_Presentation}\u3000-\u30FF\uFF01-\uFF60]`,
    'u',
  );
  let width = 0;
  for (const character of text.normalize('NFC')) {
    if (!/[\p{Mn}\p{Me}\p{Cf}]/u.test(character)) width += wideCharacter.test(character) ? 2 : 1;
  }
  return width;
}

/** Pads with spaces up to a width in cells. */
export function padToWidth(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

/** Text from outside, with each character that could hide or move other text spelled as an escape. */
export function withEscapes(text: string): string {
  const escape = (character: string): string =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  return text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, escape);
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}
