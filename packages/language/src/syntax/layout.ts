// What a grammar cannot say: which line is the title, and where an item ends. Where a line is in doubt it
// starts a new item, so that an open parenthesis or a stray comma does not swallow the lines after it.
import type { IToken } from 'chevrotain';
import { NO_COMPOSITION, type Finding } from '../finding';
import { type Fits, SectionGuesser, secondProtocolAt } from './section-guesses';
import { depthOf, isKind, isSectionWord, kindOf, type SectionWord, tokenSpan } from './tokens';

export interface LineStructure {
  /** The tokens of the first line, unless that opens a section. */
  titleLine?: IToken[];
  sections: Section[];
  /** Misspelt and missing section words, and a second protocol. */
  problems: Finding[];
}

export interface Section {
  /** Undefined for lines that stand before any section and look like none. */
  word?: SectionWord;
  /** The word and its colon. Empty where the word is missing. */
  header: IToken[];
  items: IToken[][];
}

export const REQUIRED_SECTIONS: SectionWord[] = ['who', 'what', 'do'];

/** `lines` are those that hold a token. `eol` is the line end for quick fixes. */
export function findSections(lines: IToken[][], fits: Fits, eol: string): LineStructure {
  const titleLine = isTitle(lines) ? lines[0] : undefined;
  const body = titleLine ? lines.slice(1) : lines;
  const layout: LineStructure = { titleLine, sections: [], problems: [] };
  const second = secondProtocolAt(body, fits, REQUIRED_SECTIONS);
  if (second !== undefined) layout.problems.push(secondProtocol(body[second]));
  const guesser = new SectionGuesser(body, fits, eol);
  let depth = 0;
  for (const line of body.slice(0, second)) {
    const current = layout.sections.at(-1);
    const openItem = current?.items.at(-1);
    const continued = openItem !== undefined && continuesItem(current?.word, openItem, depth, line);
    const guess = continued || isSectionWord(kindOf(line[0])) ? undefined : guesser.guess(line, current?.word);
    if (guess) layout.problems.push(guess.problem);

    const word = guess?.word ?? kindOf(line[0]);
    const header = isSectionWord(word) && !guess?.isMissing ? headerOf(line) : [];
    if (isSectionWord(word)) layout.sections.push({ word, header, items: [] });
    else if (!current) layout.sections.push({ header, items: [] });

    const { items } = layout.sections[layout.sections.length - 1];
    const rest = line.slice(header.length);
    if (continued && !isSectionWord(word)) {
      for (const token of rest) openItem.push(token);
      depth += depthOf(rest);
    } else {
      if (rest.length > 0) items.push(rest);
      depth = depthOf(rest);
    }
  }
  for (const section of layout.sections) section.items = section.items.flatMap((item) => split(section.word, item));
  return layout;
}

/** The authors' grammar lets items share a line, as in "Guest: Ask(ID) Clerk: Serve(ID)" and "A -/> B C -/> D". */
function split(word: SectionWord | undefined, tokens: IToken[]): IToken[][] {
  const items: IToken[][] = [[]];
  let [depth, hasColon] = [0, false];
  for (const [index, token] of tokens.entries()) {
    const [previous, next] = [tokens[index - 1], tokens[index + 1]];
    const startsItem =
      (word === 'do' && depth === 0 && isKind(previous, ')') && isKind(next, ':')) ||
      (word === 'sayso' && hasColon && isKind(previous, 'NAME') && isKind(next, ':', '>')) ||
      (word === 'nogo' && isKind(tokens[index - 2], 'ARROW') && isKind(previous, 'NAME') && isKind(next, 'ARROW'));
    if (startsItem && isKind(token, 'NAME')) {
      items.push([]);
      hasColon = false;
    }
    items[items.length - 1].push(token);
    depth += depthOf([token]);
    hasColon ||= isKind(token, ':');
  }
  return items;
}

/** Whether a line goes on with the item above it, in which `depth` parentheses are open. */
export function continuesItem(word: SectionWord | undefined, item: IToken[], depth: number, line: IToken[]): boolean {
  const startsItem = isKind(line[0], 'NAME') && isKind(line[1], ':', '>');
  if (word === 'nono' || startsItem) return false;
  return depth > 0 || [item.at(-1), line[0]].some((token) => isKind(token, ',', 'and', 'or'));
}

function headerOf(line: IToken[]): IToken[] {
  return line.slice(0, isKind(line[1], ':') ? 2 : 1);
}

/**
 * A first line such as "what if" is the title, as it is for the authors' parser. It opens a section only where the word
 * stands alone, or where a required section would otherwise be missing.
 */
function isTitle([first, ...later]: IToken[][]): boolean {
  const word = kindOf(first[0]);
  if (!isSectionWord(word)) return true;
  const recurs = later.some(([start]) => kindOf(start) === word);
  return first.length > headerOf(first).length && (recurs || !REQUIRED_SECTIONS.includes(word));
}

function secondProtocol(title: IToken[]): Finding {
  return {
    code: 'syntax',
    message: `A second protocol starts here, but a file holds one protocol. ${NO_COMPOSITION} Move it to a file of its own, or copy its actions into the first.`,
    span: tokenSpan(title[0], title.at(-1)),
  };
}
