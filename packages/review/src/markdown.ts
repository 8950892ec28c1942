// The changes as Markdown, for a comment on a pull request.
import { clip, countOf } from '@langshaw/core';
import { plain } from '@langshaw/language';
import type { Item, Section } from './sections';

export interface FileChanges {
  file: string;
  /** One sentence. */
  summary: string;
  sections: readonly Section[];
  isSame: boolean;
}

/** GitHub refuses a comment of over 65,536 characters. */
const MAX_LENGTH = 59_000;
const MAX_LINE_LENGTH = 600;
/** How many items of each section to keep, tried in turn until the text fits. */
const ITEM_COUNTS = [Infinity, 20, 5, 1, 0];
const CUT_SHORT = 'This comment is cut short. Run `langshaw diff` to see all of it.\n';

/** The result stays under 60,000 characters, and says what it leaves out. */
export function markdownOf(files: readonly FileChanges[]): string {
  for (const count of ITEM_COUNTS) {
    const text = files.map((file) => fileBlock(file, count)).join('\n');
    if (text.length <= MAX_LENGTH) return count === Infinity ? text : `${text}\n${CUT_SHORT}`;
  }
  const changedFirst = files.toSorted((a, b) => Number(a.isSame) - Number(b.isSame));
  const blocks: string[] = [];
  let length = 0;
  for (const block of changedFirst.map((file) => fileBlock(file, 0))) {
    length += block.length + 1;
    if (length <= MAX_LENGTH) blocks.push(block);
  }
  const omitted = changedFirst.slice(blocks.length);
  const same = omitted.filter(({ isSame }) => isSame).length;
  return [...blocks, `Left out: ${countOf(omitted.length, 'file')}, of which ${same} unchanged.\n`, CUT_SHORT].join(
    '\n',
  );
}

/** With a count of 0, it has only the summary. */
function fileBlock({ file, summary, sections }: FileChanges, count: number): string {
  const blocks = (count === 0 ? [] : sections).flatMap(({ title, items }) => {
    const omitted = items.length > count ? [`- Left out: ${countOf(items.length - count, 'more item')}.`] : [];
    const list = [...items.slice(0, count).flatMap((item) => itemLines(item, count < Infinity)), ...omitted];
    return [`### ${asText(title)}`, list.join('\n')];
  });
  return `${[`## ${asCode(file)}`, asText(summary), ...blocks].join('\n\n')}\n`;
}

function itemLines({ text, details = [], isBad }: Item, isClipped: boolean): string[] {
  const lineOf = (words: string): string => asText(isClipped ? clip(words, MAX_LINE_LENGTH) : words);
  return [`- ${isBad ? `**${lineOf(text)}**` : lineOf(text)}`, ...details.map((detail) => `  - ${lineOf(detail)}`)];
}

/** GitHub turns a mention, an issue's number, an emoji's name or an address into something else, except in code. */
function asText(text: string): string {
  const words = withoutControls(text).split(' ');
  return words.map((word) => (/[@#]|:\S|www\./i.test(word) ? asCode(word) : plain(word))).join(' ');
}

function asCode(text: string): string {
  const longest = Math.max(0, ...(text.match(/`+/g) ?? []).map(({ length }) => length));
  const [fence, gap] = ['`'.repeat(longest + 1), longest > 0 ? ' ' : ''];
  return fence + gap + withoutControls(text) + gap + fence;
}

function withoutControls(text: string): string {
  return text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}
