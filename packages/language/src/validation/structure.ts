// The parts that each protocol must have. The grammar lets them be absent, so that the rest can still be read.
import { listOf } from '@langshaw/core';
import { type Finding, type Fix, insert } from '../finding';
import type * as ast from '../generated/ast';
import { oncePerSource, type Source } from '../model/source';
import { controlCharacters, isInProse } from '../syntax/control-characters';
import { REQUIRED_SECTIONS } from '../syntax/layout';
import { lineAt, lineEndOf } from '../syntax/lines';
import { canonical, isKind, kindOf, type SectionWord, tokenSpan } from '../syntax/tokens';

const CONTENTS: Partial<Record<SectionWord, string>> = {
  who: 'the roles, as in "who Buyer, Seller"',
  what: 'the key and when an enactment is complete, as in "what ID key, Pay"',
  do: 'the actions, as in "Buyer: Pay(ID)"',
};

export function* checkTitle({ name }: ast.Document, { text, syntax }: Source): Iterable<Finding> {
  const first = syntax.sections.at(0)?.header.at(0);
  if (name !== undefined || !first) return;
  yield {
    code: 'syntax',
    message: 'The protocol has no name. Write one on the first line, before any section.',
    span: tokenSpan(first),
    fixes: () => [addName(text, first.startOffset)],
  };
}

/** A line that is meant as an item, and is read as the title, would drop out of the verdict in silence. */
export function* checkTitleIsNoItem(
  _: ast.Document,
  { text, syntax: { title, lines }, symbols }: Source,
): Iterable<Finding> {
  if (!title) return;
  const [first, ...rest] = lineAt(lines, title.offset).tokens;
  const word = kindOf(first);
  const actions = rest.filter(({ image }) => symbols.actions.has(canonical(image)));
  const isConflict = word === 'nono' || word === 'nogo';
  const isItem =
    word === 'do' ? rest.some((token) => isKind(token, '(')) : (isConflict || word === 'what') && actions.length > 0;
  if (!isItem) return;
  yield {
    code: 'ambiguous-title',
    // A protocol must not pass as safe without a conflict that its author has written.
    severity: isConflict && actions.length > 1 ? 'error' : undefined,
    message: `The first line is the protocol's name, so this is no "${word}" and has no effect. If you mean one, write a name above it.`,
    span: title,
    fixes: () => [addName(text, title.offset)],
  };
}

function addName(text: string, offset: number): Fix {
  return { title: 'Add a name', edits: [insert(offset, `My Protocol${lineEndOf(text).repeat(2)}`)] };
}

/** In a comment it does no harm. Anywhere else the parser reports it. */
export function* checkCommentsArePlain(_: ast.Document, { text, syntax }: Source): Iterable<Finding> {
  for (const { line, finding } of controlCharacters(text, syntax.lines)) {
    if (isInProse(line, finding.span)) yield { ...finding, code: 'control-character' };
  }
}

export function* checkRequiredSections(_: ast.Document, source: Source): Iterable<Finding> {
  const { sections, title, brokenItems, doubtfulSections } = source.syntax;
  const missing = missingSections(source);
  if (missing.length === 0 || brokenItems.size > 0 || doubtfulSections.size > 0) return;
  const [word] = missing;
  const emptyHeader = sections.find((section) => section.word === word)?.header.at(0);
  if (emptyHeader) {
    yield { code: 'syntax', message: `"${word}" is empty. It lists ${CONTENTS[word]}.`, span: tokenSpan(emptyHeader) };
    return;
  }
  const absent = missing.filter((other) => !sections.some((section) => section.word === other));
  const message = `The protocol needs ${listOf(absent.map((other) => `"${other}"`))}. "${word}" lists ${CONTENTS[word]}.`;
  yield { code: 'syntax', message, span: title ?? tokenSpan(sections[0].header[0]) };
}

/** Whether a name that seems undeclared may be declared in one of these sections, in a part that cannot be read. */
export function isInDoubt(source: Source, ...words: SectionWord[]): boolean {
  return words.some((word) => source.syntax.doubtfulSections.has(word) || missingSections(source).includes(word));
}

/** Whether the tree holds the whole of a whole protocol. Only then can a check tell that something is unused. */
export function isWellFormed(source: Source): boolean {
  return source.syntax.problems.length === 0 && source.root.name !== undefined && missingSections(source).length === 0;
}

const missingSections = oncePerSource(({ syntax: { sections } }) =>
  REQUIRED_SECTIONS.filter((word) => !sections.some((section) => section.word === word && section.items.length > 0)),
);
