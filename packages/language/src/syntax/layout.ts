// Tokens to a title, sections and items. Where a line is in doubt it starts a new item, so that an open
// parenthesis or a stray comma does not swallow the lines after it.
import { groupBy } from '@langshaw/core';
import { type Finding, insert, replace } from '../finding';
import { nearest } from '../validation/spelling';
import { checkItem } from './item-checks';
import { isSection, SECTIONS, type SectionWord, type Token } from './tokens';

export interface Layout {
  title?: Token;
  sections: Section[];
  problems: Finding[];
}

export interface Section {
  /** Undefined for lines that stand before any section and look like none. */
  word?: SectionWord;
  /** The word and its colon. Empty where the word is missing. */
  header: Token[];
  items: Token[][];
}

const SYNONYMS = new Map<string, SectionWord>([
  ['roles', 'who'],
  ['actions', 'do'],
  ['say-so', 'sayso'],
  ['no-no', 'nono'],
  ['no-go', 'nogo'],
]);

/** `tokens` holds no comments. */
export function layOut(text: string, tokens: Token[]): Layout {
  const lines = [...groupBy(tokens, (token) => token.line).values()];
  const layout: Layout = { sections: [], problems: [] };
  const present = new Set(lines.map(([first]) => first.text));
  const eol = lineEndOf(text);
  if (lines.length > 0 && isTitle(lines, tokens)) {
    const [line] = lines.splice(0, 1);
    const end = line[line.length - 1].end;
    layout.title = { ...line[0], kind: 'title', end, text: text.slice(line[0].offset, end) };
  }
  let depth = 0;
  for (const line of lines) {
    let section = layout.sections.at(-1);
    const open = section?.items.at(-1);
    let joins = open !== undefined && continues(section?.word, open, depth, line);
    const opened = sectionAt(line, section?.word, joins, present, eol, layout.problems);
    if (opened || !section) {
      layout.sections.push((section = opened ?? { header: [], items: [] }));
      joins = false;
    }
    const rest = opened ? line.slice(opened.header.length) : line;
    if (!joins) depth = 0;
    if (!joins && rest.length > 0) section.items.push([]);
    for (const token of rest) {
      section.items[section.items.length - 1].push(token);
      depth += Number(token.kind === '(') - Number(token.kind === ')');
    }
  }
  return layout;
}

export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** A first line such as "what if" is a name, unless it can be read as the section. */
function isTitle(lines: Token[][], tokens: Token[]): boolean {
  const [first, ...rest] = lines[0];
  if (!isSection(first.kind)) return true;
  const item = rest[0]?.kind === ':' ? rest.slice(1) : rest;
  const recurs = lines.some((line, index) => index > 0 && line[0].kind === first.kind);
  const later = new Set(tokens.filter((token) => token.line > first.line).map((token) => token.text));
  if (item.length === 0 || (!recurs && ['who', 'what', 'do'].includes(first.kind))) return false;
  return (
    checkItem(first.kind, item) !== undefined || !item.some((token) => token.kind === 'name' && later.has(token.text))
  );
}

function continues(word: SectionWord | undefined, item: Token[], depth: number, line: Token[]): boolean {
  const startsItem = line[0].kind === 'name' && (line[1]?.kind === ':' || line[1]?.kind === '>');
  if (word === 'nono' || startsItem) return false;
  return (
    depth > 0 || [item[item.length - 1], line[0]].some(({ kind }) => kind === ',' || kind === 'and' || kind === 'or')
  );
}

/** The section that a line opens: by its word, by a near miss of it, or by its shape where the word is missing. */
function sectionAt(
  line: Token[],
  current: SectionWord | undefined,
  joins: boolean,
  present: Set<string>,
  eol: string,
  problems: Finding[],
): Section | undefined {
  const [first] = line;
  const header = line.slice(0, line[1]?.kind === ':' ? 2 : 1);
  if (isSection(first.kind)) return { word: first.kind, header, items: [] };
  if (joins) return undefined;
  const meant = misspeltSection(line, current, present);
  const word = meant ?? sectionByShape(line, current, present);
  if (!word) return undefined;
  present.add(word);
  const message = meant
    ? `Write "${word}" to start this section${first.text.toLowerCase() === word ? ': section words are lower case' : `, not "${first.text}"`}.`
    : `This line belongs under "${word}". Put that word before it.`;
  const fix = meant
    ? { title: `Change to "${word}"`, edits: [replace(first, word)] }
    : {
        title: `Insert "${word}"`,
        edits: [insert(first.offset, word === 'who' || word === 'what' ? `${word} ` : `${word}${eol}  `)],
      };
  problems.push({ code: 'syntax', message, span: first, fixes: () => [fix] });
  return { word, header: meant ? header : [], items: [] };
}

function misspeltSection(
  line: Token[],
  current: SectionWord | undefined,
  present: Set<string>,
): SectionWord | undefined {
  if (line[0].kind !== 'name') return undefined;
  const lower = line[0].text.toLowerCase();
  const absent = SECTIONS.filter((word) => !present.has(word));
  const exact = isSection(lower) ? lower : SYNONYMS.get(lower);
  const word = exact ?? (lower.length > 2 && lower === line[0].text ? nearest(lower, absent) : undefined);
  if (!word || !isSection(word)) return undefined;
  // A role or an action may well be called "Who" or "Do". It is one if its line makes sense where it stands.
  const fitsHere = current !== undefined && !checkItem(current, line);
  return !fitsHere || (line.length === 1 && exact && absent.includes(word)) ? word : undefined;
}

function sectionByShape(
  line: Token[],
  current: SectionWord | undefined,
  present: Set<string>,
): SectionWord | undefined {
  const absent = SECTIONS.filter((word) => !present.has(word));
  const has = (kind: Token['kind']): boolean => line.some((token) => token.kind === kind);
  const plausible = (word: SectionWord): boolean => {
    if (word === 'what') return current === undefined || current === 'who';
    if (word === 'nono') return current !== 'who' && current !== 'what' && !has(',');
    if (word === 'sayso')
      return (
        current !== undefined &&
        line[line.length - 1].kind === 'name' &&
        (has('>') || !/^\p{Lu}/u.test(line[line.length - 1].text))
      );
    return word !== 'who' || current === undefined;
  };
  const candidates = absent.filter(plausible);
  if (candidates.length === 0 || (current && !checkItem(current, line))) return undefined;
  const opens = line.filter((token) => token.kind === '(').length > line.filter((token) => token.kind === ')').length;
  return opens ? undefined : candidates.find((word) => !checkItem(word, line));
}
