// Lines that are meant to open a section or a protocol, and do not say so. Reading them as what they are meant to be
// keeps one slip from drawing a message on every line below it.
import { getOrCreate } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import { type Finding, insert, replace } from '../finding';
import { nearest, oddCharacterIn, skeleton } from '../spelling';
import {
  canonical,
  depthOf,
  isKind,
  isSectionWord,
  kindOf,
  SECTION_WORDS,
  type SectionWord,
  tokenSpan,
} from './tokens';

/** Whether the grammar reads these tokens as an item of the section. */
export type Fits = (word: SectionWord, item: IToken[]) => boolean;

export interface Guess {
  word: SectionWord;
  /** The word is left out. Otherwise the line's first token is a misspelling of it. */
  isMissing: boolean;
  problem: Finding;
}

const SYNONYMS = new Map<string, SectionWord>([
  ['roles', 'who'],
  ['actions', 'do'],
  ['say-so', 'sayso'],
  ['no-no', 'nono'],
  ['no-go', 'nogo'],
]);

export class SectionGuesser {
  private readonly absent: Set<SectionWord>;
  private uses?: Map<string, WordUse>;

  constructor(
    private readonly lines: IToken[][],
    private readonly fits: Fits,
    private readonly eol: string,
  ) {
    const present = new Set(lines.map(([first]) => kindOf(first)));
    this.absent = new Set(SECTION_WORDS.filter((word) => !present.has(word)));
  }

  /** The section that a line with no section word is meant to open, if any. `current` is the one that it stands in. */
  guess(line: IToken[], current?: SectionWord): Guess | undefined {
    const guess = this.misspeltWord(line, current) ?? this.missingWord(line, current);
    if (guess) this.absent.delete(guess.word);
    return guess;
  }

  private misspeltWord(line: IToken[], current?: SectionWord): Guess | undefined {
    const [first] = line;
    if (!isKind(first, 'NAME')) return undefined;
    const plain = skeleton(first.image);
    const exact = isSectionWord(plain) ? plain : SYNONYMS.get(plain);
    const mayBeTypo = plain.length > 2 && plain === first.image;
    const word = exact ?? (mayBeTypo ? nearest(plain, this.absent) : undefined);
    if (!word || !isSectionWord(word)) return undefined;

    // A role or an action may well be called "NoGo" or "Do". Then the text has that word in other places too.
    const use = (this.uses ??= wordUses(this.lines)).get(canonical(first.image));
    if (use?.inMidLine) return undefined;
    const standsAlone = exact !== undefined && line.length === 1 && use?.count === 1 && this.absent.has(word);
    if (!standsAlone && current && this.fits(current, line)) return undefined;

    const fix = { title: `Change to "${word}"`, edits: [replace(tokenSpan(first), word)] };
    const message = misspellingMessage(first.image, word);
    return { word, isMissing: false, problem: { code: 'syntax', message, span: tokenSpan(first), fixes: () => [fix] } };
  }

  private missingWord(line: IToken[], current?: SectionWord): Guess | undefined {
    const candidates = [...this.absent].filter((word) => looksLikeItemOf(word, line, current));
    if (candidates.length === 0 || depthOf(line) > 0 || (current && this.fits(current, line))) return undefined;
    const word = candidates.find((candidate) => this.fits(candidate, line));
    if (!word) return undefined;
    const header = word === 'who' || word === 'what' ? `${word} ` : `${word}${this.eol}  `;
    const fix = { title: `Insert "${word}"`, edits: [insert(line[0].startOffset, header)] };
    const message = `This line belongs under "${word}". Put that word before it.`;
    return {
      word,
      isMissing: true,
      problem: { code: 'syntax', message, span: tokenSpan(line[0]), fixes: () => [fix] },
    };
  }
}

/** The index of the line that is the title of a second protocol: all required sections stand above it and below it. */
export function secondProtocolAt(lines: IToken[][], fits: Fits, required: SectionWord[]): number | undefined {
  const openers = lines.map(([first]) => kindOf(first));
  const start = Math.max(...required.map((word) => openers.indexOf(word)));
  const end = Math.min(...required.map((word) => openers.lastIndexOf(word)));
  if (end <= start) return undefined;
  const uses = wordUses(lines);
  let current = openers[start];
  for (let index = start + 1; index < end; index++) {
    const line = lines[index];
    if (isSectionWord(openers[index])) current = openers[index];
    else if (isSectionWord(openers[index + 1]) && isSectionWord(current)) {
      const hasNewWord = line.some(({ image }) => uses.get(canonical(image))?.count === 1);
      const isContinued = isKind(lines[index - 1].at(-1), ',', 'and', 'or') || depthOf(line) < 0;
      const isFreeText = line.every((token) => isKind(token, 'NAME')) || !fits(current, line);
      const startsLikeItem = isKind(line[1], ':', '>', 'ARROW') && uses.get(canonical(line[0].image))?.count !== 1;
      if (hasNewWord && isFreeText && !isContinued && !startsLikeItem) return index;
    }
  }
  return undefined;
}

interface WordUse {
  count: number;
  inMidLine: boolean;
}

function wordUses(lines: IToken[][]): Map<string, WordUse> {
  const uses = new Map<string, WordUse>();
  for (const line of lines) {
    for (const [index, token] of line.entries()) {
      if (!isKind(token, 'NAME')) continue;
      const use = getOrCreate(uses, canonical(token.image), () => ({ count: 0, inMidLine: false }));
      use.count++;
      use.inMidLine ||= index > 0;
    }
  }
  return uses;
}

function looksLikeItemOf(word: SectionWord, line: IToken[], current?: SectionWord): boolean {
  const has = (kind: string): boolean => line.some((token) => isKind(token, kind));
  const last = line[line.length - 1];
  switch (word) {
    case 'who':
      return current === undefined;
    case 'what':
      return current === undefined || current === 'who';
    case 'nono':
      return current !== 'who' && current !== 'what' && line.every((token) => isKind(token, 'NAME'));
    case 'sayso':
      // An action whose parentheses are still to be typed has the same shape, but starts with a capital.
      return (
        current !== undefined && isKind(last, 'NAME') && (has('>') || last.image[0] === last.image[0].toLowerCase())
      );
    case 'nogo':
      return has('ARROW');
    default:
      return current !== 'sayso' || has('(');
  }
}

function misspellingMessage(written: string, word: SectionWord): string {
  if (written.toLowerCase() === word) return `Write "${word}" to start this section: section words are lower case.`;
  const odd = oddCharacterIn(written, word);
  return `Write "${word}" to start this section, not "${written}"${odd ? `, which has ${odd}` : ''}.`;
}
