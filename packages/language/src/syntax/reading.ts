// A text read line by line: what the parser may see, and one message for each item that it may not.
import { listOf } from '@langshaw/core';
import { type Finding, insert } from '../finding';
import { checkItem } from './item-checks';
import { layOut, lineEndOf, type Section } from './layout';
import { refuseNesting, refuseText, refuseTokens } from './refusals';
import { canonical, scan, type SectionWord, type Token } from './tokens';

export interface Reading {
  text: string;
  title?: Token;
  sections: Section[];
  comments: Token[];
  broken: Set<Token[]>;
  problems: Finding[];
  /** The words on broken lines. What seems to be missing may be declared there. */
  doubtfulNames: Set<string>;
  /** The sections that are missing, or have lost a name, so that anything may be declared there. */
  doubtfulSections: Set<SectionWord>;
}

const REQUIRED: [SectionWord, string][] = [
  ['who', 'the roles, as in "who Buyer, Seller"'],
  ['what', 'the key and when an enactment is complete, as in "what ID key, Pay"'],
  ['do', 'the actions, as in "Buyer: Pay(ID)"'],
];

export function read(text: string): Reading {
  const reading: Reading = {
    text,
    sections: [],
    comments: [],
    broken: new Set(),
    problems: [],
    doubtfulNames: new Set(),
    doubtfulSections: new Set(),
  };
  const refused = (finding: Finding): Reading => ({
    ...reading,
    problems: [finding],
    doubtfulSections: new Set(['who', 'what', 'do']),
  });
  const unreadable = refuseText(text);
  if (unreadable) return refused(unreadable);
  const tokens: Token[] = [];
  for (const token of scan(text)) (token.kind === 'comment' ? reading.comments : tokens).push(token);
  const foreign = refuseTokens(tokens);
  if (foreign) return refused(foreign);
  const layout = layOut(text, tokens);
  const tooDeep = refuseNesting(layout.sections.flatMap(({ items }) => items));
  if (tooDeep) return refused(tooDeep);
  Object.assign(reading, layout);
  for (const section of reading.sections) checkSection(section, reading);
  checkWhole(reading, tokens);
  return reading;
}

function checkSection({ word, items }: Section, reading: Reading): void {
  for (const [index, item] of items.entries()) {
    const mistake = word && checkItem(word, item);
    if (word && !mistake) continue;
    reading.broken.add(item);
    for (const { text } of item) reading.doubtfulNames.add(canonical(text));
    if (word && mistake?.lostName) reading.doubtfulSections.add(word);
    const roleAlone = word === 'do' && item.length === 2 && items[index + 1]?.[1]?.kind === '(';
    if (mistake && !roleAlone) reading.problems.push(mistake);
    else if (!word && index === 0) {
      const message =
        'This line is in no section. The name takes one line, and a section starts with who, what, do, sayso, nono or nogo.';
      reading.problems.push({ code: 'syntax', message, span: item[0] });
    }
  }
}

function checkWhole(reading: Reading, tokens: Token[]): void {
  const { text, title, sections, problems } = reading;
  const eol = lineEndOf(text);
  if (!title) {
    const fix = { title: 'Add a name', edits: [insert(tokens[0].offset, `My Protocol${eol}${eol}`)] };
    problems.push({
      code: 'syntax',
      message: 'The protocol has no name. Write one on the first line, before any section.',
      span: tokens[0],
      fixes: () => [fix],
    });
  }
  const missing = REQUIRED.filter(
    ([word]) => !sections.some((section) => section.word === word && section.items.length > 0),
  );
  for (const [word] of missing) reading.doubtfulSections.add(word);
  if (missing.length === 0 || reading.broken.size > 0) return;
  const [[word, content]] = missing;
  const empty = sections.find((section) => section.word === word)?.header[0];
  const absent = missing.map(([name]) => name).filter((name) => !sections.some((section) => section.word === name));
  const message = empty
    ? `"${word}" is empty. It lists ${content}.`
    : `The protocol needs ${listOf(absent.map((name) => `"${name}"`))}. "${word}" lists ${content}.`;
  const fix = {
    title: `Add ${listOf(absent.map((name) => `"${name}"`))}`,
    edits: [insert(text.length, absent.map((name) => `${eol}${name} `).join('') + eol)],
  };
  problems.push({ code: 'syntax', message, span: empty ?? title ?? tokens[0], fixes: () => (empty ? [] : [fix]) });
}
