// Users' text in a picture: how wide it is, and how it stays text.
import { widthOf } from '@langshaw/core';

/** In pixels, for a sans-serif font. It errs on the wide side, because no font can be measured here. */
export function textWidth(text: string, fontSize: number): number {
  const emsOf = (character: string): number => {
    if (/[ ,.:;'iljtfrI-]/.test(character)) return 0.4;
    if (/[mwMW@]/.test(character)) return 1;
    const cells = widthOf(character);
    return cells === 1 ? (/\p{Lu}/u.test(character) ? 0.76 : 0.66) : cells * 0.52;
  };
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
