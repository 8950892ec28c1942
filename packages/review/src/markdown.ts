// The changes as Markdown, for a comment on a pull request.
import { plain } from '@langshaw/language';
import type { Section } from './sections';

/** `title` names the file, and `summary` is one sentence. */
export function markdownOf(title: string, summary: string, sections: readonly Section[]): string {
  const blocks = sections.flatMap(({ title: heading, items }) => [
    `### ${heading}`,
    items
      .flatMap(({ text, details = [], isBad }) => [
        `- ${isBad ? `**${asText(text)}**` : asText(text)}`,
        ...details.map((detail) => `  - ${asText(detail)}`),
      ])
      .join('\n'),
  ]);
  return `${[`## ${asCode(title)}`, asText(summary), ...blocks].join('\n\n')}\n`;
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
