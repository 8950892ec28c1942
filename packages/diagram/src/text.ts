// Users' text in a picture: how wide it is, and how it stays text.
import { widthOf } from '@langshaw/core';

/** Widths in ems, from bold DejaVu Sans, which is the widest of the usual sans-serif fonts. The first that matches counts. */
const WIDTHS: [characters: RegExp, ems: number][] = [
  [/[ ,.:;'iljtfrI-]/, 0.4],
  [/[mwMW@æœÆŒ]/, 1.04],
  [/[жмфшщыюљњ]/, 1.1],
  [/[ЖМФШЩЫЮЉЊ]/, 1.3],
  [/[A-Z]/, 0.78],
  [/[!-~]/, 0.68],
  [/\p{Lu}/u, 0.9],
  [/[\p{sc=Latin}\p{sc=Cyrillic}\p{sc=Greek}\p{sc=Hebrew}]/u, 0.76],
];
const OTHER_WIDTH = 1.05;

/** In pixels, for a sans-serif font. It errs on the wide side, because no font can be measured here. */
export function textWidth(text: string, fontSize: number): number {
  const emsOf = (character: string): number =>
    widthOf(character) === 0 ? 0 : (WIDTHS.find(([characters]) => characters.test(character))?.[1] ?? OTHER_WIDTH);
  return Math.ceil(fontSize * [...text].reduce((sum, character) => sum + emsOf(character), 0));
}

/** Without the characters that XML forbids. */
export function forXml(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, ' ');
}

/** With Mermaid's own codes for the characters that it would read as syntax. */
export function forMermaid(text: string): string {
  return forXml(text).replace(/[#;<>&%$`\\{}]/g, (character) => `#${character.codePointAt(0)};`);
}
