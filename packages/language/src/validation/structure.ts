// The parts that each protocol must have. The grammar lets them be absent, so that the rest can still be read.
import { listOf } from '@langshaw/core';
import { type Finding, insert } from '../finding';
import type * as ast from '../generated/ast';
import { oncePerSource, type Source } from '../model/source';
import { REQUIRED_SECTIONS } from '../syntax/layout';
import { lineEndOf } from '../syntax/lines';
import { type SectionWord, tokenSpan } from '../syntax/tokens';

const CONTENTS: Partial<Record<SectionWord, string>> = {
  who: 'the roles, as in "who Buyer, Seller"',
  what: 'the key and when an enactment is complete, as in "what ID key, Pay"',
  do: 'the actions, as in "Buyer: Pay(ID)"',
};

export function* checkTitle({ name }: ast.Document, { text, syntax }: Source): Iterable<Finding> {
  const first = syntax.sections.at(0)?.header.at(0);
  if (name !== undefined || !first) return;
  const eol = lineEndOf(text);
  yield {
    code: 'syntax',
    message: 'The protocol has no name. Write one on the first line, before any section.',
    span: tokenSpan(first),
    fixes: () => [{ title: 'Add a name', edits: [insert(first.startOffset, `My Protocol${eol}${eol}`)] }],
  };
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
