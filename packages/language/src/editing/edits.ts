// Small changes to a protocol's text. They keep its comments, its indentation and its line ends.
import type { Source } from '../analysis';
import { type Edit, insert, replace, type Span, spanOver } from '../finding';
import type * as ast from '../generated/ast';
import { spanOf } from '../model/declarations';
import type { Occurrence } from '../model/symbols';
import { lineEndOf, type Section } from '../syntax/layout';
import type { SectionWord, Token } from '../syntax/tokens';

/** A new last item of a section, or a new section at the end. */
export function addItem({ text, reading }: Source, word: SectionWord, item: string): Edit {
  const eol = lineEndOf(text);
  const section = reading.sections.findLast((candidate) => candidate.word === word);
  const last = section?.items.at(-1)?.at(-1) ?? section?.header.at(-1);
  if (section && last) return insert(endOfLine(text, last.end), `${eol}${indentIn(text, section)}${item}`);
  const gap = /[\r\n]\s*[\r\n]$/.test(text.slice(-8).replace(/\r\n/g, '\n'))
    ? ''
    : /[\r\n]$/.test(text)
      ? eol
      : eol + eol;
  return insert(
    text.length,
    `${gap}${word}${eol}${indentIn(
      text,
      reading.sections.find((other) => other.word === 'do'),
    )}${item}${eol}`,
  );
}

export function addRole(source: Source, name: string): Edit {
  const last = source.declared.roles.at(-1);
  return last ? insert(spanOf(last).end, `, ${name}`) : addItem(source, 'who', name);
}

export function addParameters(action: ast.Action, names: string[], where: 'first' | 'last'): Edit {
  const { parameters } = action;
  if (parameters.length === 0) return insert(spanOf(action).end - 1, names.join(', '));
  if (where === 'first') return insert(spanOf(parameters[0]).offset, `${names.join(', ')}, `);
  return insert(spanOf(parameters[parameters.length - 1]).end, `, ${names.join(', ')}`);
}

/** Gives one attribute of a sayso line another ranking. The line's other attributes keep theirs. */
export function setRanking(source: Source, attribute: Occurrence, ranking: string): Edit[] {
  const line = attribute.node as ast.Sayso;
  const roles = spanOver(spanOf(line.ranking[0]), spanOf(line.ranking[line.ranking.length - 1]));
  if (line.attributes.length === 1) return [replace(roles, ranking)];
  const indent = indentIn(source.text, placeOf(source, attribute).section);
  return [
    insert(roles.offset, `${ranking}: ${attribute.name}${lineEndOf(source.text)}${indent}`),
    removeName(source, attribute),
  ];
}

/** Removes a member of a list with its separator, or the whole item where too little of it would be left. */
export function removeName(source: Source, span: Span): Edit {
  const { section, item } = placeOf(source, span);
  const inside = (token: Token): boolean => token.offset >= span.offset && token.end <= span.end;
  let [first, last] = [item.findIndex(inside), item.findLastIndex(inside)];
  if (item[last + 1]?.kind === 'key') last++;
  if (section.word === 'nogo' && first === last)
    [first, last] = item[first + 1]?.kind === 'arrow' ? [first, first + 2] : [first - 2, first];
  const [before, after] = [item[first - 1] as Token | undefined, item[last + 1] as Token | undefined];
  const separates = (token?: Token): boolean => token !== undefined && [',', '>', 'and'].includes(token.kind);
  const gone = (offset: number, end: number): Edit => {
    const comments = source.reading.comments.filter((comment) => comment.offset >= offset && comment.end <= end);
    return replace({ offset, end }, comments.map((comment) => ` ${comment.text}${lineEndOf(source.text)}`).join(''));
  };
  if (section.word === 'nono' && item.filter(({ kind }) => kind === 'name').length <= 2)
    return removeItem(source, span);
  if (separates(before)) return gone(item[first - 2].end, item[last].end);
  if (separates(after) && item[last + 2]) return gone(item[first].offset, item[last + 2].offset);
  if (section.word === 'nono')
    return before ? gone(before.end, item[last].end) : gone(item[first].offset, item[last + 1].offset);
  return section.word === 'do' ? gone(item[first].offset, item[last].end) : removeItem(source, span);
}

/** Removes the item around a span, and its line where nothing else stands there. */
export function removeItem(source: Source, span: Span): Edit {
  const { text } = source;
  const { item } = placeOf(source, span);
  const [first, last] = [item[0], item[item.length - 1]];
  const [start, end] = [first.offset - first.column, endOfLine(text, last.end)];
  const alone = text.slice(start, first.offset).trim() === '' && text.slice(last.end, end).trim() === '';
  return replace(
    alone
      ? { offset: start, end: Math.min(text.length, end + (text.startsWith('\r\n', end) ? 2 : 1)) }
      : spanOver(first, last),
    '',
  );
}

function placeOf({ reading }: Source, span: Span): { section: Section; item: Token[] } {
  for (const section of reading.sections) {
    const item = section.items.find(
      (tokens) => tokens[0].offset <= span.offset && span.offset < tokens[tokens.length - 1].end,
    );
    if (item) return { section, item };
  }
  throw new RangeError(`no item at offset ${span.offset}`);
}

function endOfLine(text: string, offset: number): number {
  const pattern = /[\r\n]|$/g;
  pattern.lastIndex = offset;
  return pattern.exec(text)?.index ?? text.length;
}

function indentIn(text: string, section?: Section): string {
  const leads = (section?.items ?? []).map(([first]) => text.slice(first.offset - first.column, first.offset));
  return leads.findLast((lead) => lead.trim() === '') ?? '  ';
}
