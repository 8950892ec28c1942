// Small changes to a protocol's text. They keep its comments, its indentation and its line ends.
import type { IToken } from 'chevrotain';
import type { AstNode, Reference } from 'langium';
import { type Edit, insert, replace, type Span, spanOver } from '../finding';
import type * as ast from '../generated/ast';
import { spanOf } from './declarations';
import { oncePerSource, type Source } from './source';
import type { Occurrence } from './symbols';
import type { Section } from '../syntax/layout';
import { continuesComment, type Line, lineAt, lineEndOf } from '../syntax/lines';
import { endOf, REQUIREMENT_MARK, type SectionWord, tokenSpan } from '../syntax/tokens';

/** A new last item of a section, or a new section at the end. */
export function addItem(source: Source, word: SectionWord, item: string): Edit {
  const { text, syntax } = source;
  const eol = lineEndOf(text);
  const section = syntax.sections.findLast((candidate) => candidate.word === word);
  const last = section?.items.at(-1)?.at(-1) ?? section?.header.at(-1);
  if (last)
    return insert(
      endOfComment(source, lineAt(syntax.lines, last.startOffset)),
      `${eol}${indentIn(source, section)}${item}`,
    );
  const indent = indentIn(
    source,
    syntax.sections.find((other) => other.word === 'do'),
  );
  return addParagraph(source, `${word}${eol}${indent}${item}`);
}

/** The end of the line, or of the last line on which its comment goes on. */
function endOfComment({ text, syntax: { lines } }: Source, line: Line): number {
  let index = lines.findIndex(({ offset }) => offset === line.offset);
  while (index + 1 < lines.length && continuesComment(text, line, lines[index + 1])) index++;
  return lines[index].end;
}

/** After the last requirement, or else at the end. */
export function addRequirement(source: Source, requirement: string): Edit {
  const last = source.syntax.lines.findLast((line) => line.requirement && line.tokens.length === 0);
  const line = `${REQUIREMENT_MARK} ${requirement}`;
  return last
    ? insert(endOfComment(source, { ...last, comment: last.requirement?.comment }), lineEndOf(source.text) + line)
    : addParagraph(source, line);
}

/** At the end, after a blank line. */
function addParagraph({ text, syntax }: Source, paragraph: string): Edit {
  const eol = lineEndOf(text);
  const blankLines = syntax.lines.slice(-2).filter(({ tokens, comment }) => tokens.length === 0 && !comment).length;
  const gap = eol.repeat(syntax.lines.at(-1)?.offset === text.length ? 2 - blankLines : 2);
  return insert(text.length, `${gap}${paragraph}${eol}`);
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
  const indent = indentIn(source, itemAround(source, attribute).section);
  const ownLine = `${ranking}: ${attribute.name}${lineEndOf(source.text)}${indent}`;
  return [insert(roles.offset, ownLine), removeSayso(source, attribute)];
}

/** Removes an attribute from its sayso line, or the line where it has no other. */
export function removeSayso(source: Source, attribute: Occurrence): Edit {
  const line = attribute.node as ast.Sayso;
  return line.attributes.length > 1
    ? removeMember(source, line.attributes.map(spanOf), attribute)
    : removeNode(source, line);
}

/** The list must have another member. */
export function removeReference(source: Source, list: Reference[], reference: Reference): Edit {
  return removeMember(source, list.map(spanOf), spanOf(reference));
}

/** Removes a member of a list with its separator. What it alone has filled goes too: its parentheses, or its item. */
export function removeNode(source: Source, node: AstNode): Edit {
  const { $container: container, $containerProperty: property = '' } = node;
  const span = spanOf(node);
  const item = itemAround(source, span);
  const siblings = (container as unknown as Record<string, AstNode[]>)[property].map(spanOf);
  const members = siblings.filter(({ offset }) => item.offset <= offset && offset < item.end);
  if (members.length > 1) return removeMember(source, members, span);
  if (container?.$type === 'Action') return replace({ offset: span.offset, end: spanOf(container).end - 1 }, '');
  return !container || container.$type.endsWith('Section') ? removeItem(source, item) : removeNode(source, container);
}

function removeMember(source: Source, members: Span[], member: Span): Edit {
  const index = members.findIndex(({ offset }) => offset === member.offset);
  const gone =
    index > 0 ? { offset: members[index - 1].end, end: member.end } : { offset: member.offset, end: members[1].offset };
  return replace(gone, commentsWithin(source, gone));
}

/** Removes the item's line too, where nothing else stands there. */
function removeItem(source: Source, item: Span): Edit {
  const [first, last] = [item.offset, item.end].map((offset) => lineAt(source.syntax.lines, offset));
  const comments = commentsWithin(source, item);
  const fillsItsLines =
    first.tokens[0].startOffset === item.offset && last.tokens.every((token) => endOf(token) <= item.end);
  const standsAlone = fillsItsLines && !last.comment && comments === '';
  return standsAlone
    ? replace({ offset: first.offset, end: last.end + last.terminator.length }, '')
    : replace(item, comments);
}

/** Each with a line end, to stand in for the text around it. */
function commentsWithin({ text, syntax }: Source, { offset, end }: Span): string {
  let comments = '';
  for (
    let line = lineAt(syntax.lines, offset);
    line.end < end;
    line = lineAt(syntax.lines, line.end + line.terminator.length)
  ) {
    if (line.comment) comments += ` ${line.comment.image}${lineEndOf(text)}`;
  }
  return comments;
}

const itemSpans = oncePerSource(({ syntax }) =>
  syntax.sections.flatMap((section) => section.items.map((item) => ({ ...tokenSpan(item[0], item.at(-1)), section }))),
);

function itemAround(source: Source, { offset }: Span): Span & { section: Section } {
  const item = itemSpans(source).find((candidate) => candidate.offset <= offset && offset < candidate.end);
  if (!item) throw new RangeError(`no item at offset ${offset}`);
  return item;
}

function indentIn({ text, syntax }: Source, section?: Section): string {
  const leadOf = ([first]: IToken[]): string =>
    text.slice(lineAt(syntax.lines, endOf(first)).offset, first.startOffset);
  return section?.items.map(leadOf).findLast((lead) => lead.trim() === '') ?? '  ';
}
