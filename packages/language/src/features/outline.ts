// The outline and the folding ranges.
import { clip } from '@langshaw/core';
import { type DocumentSymbol, type FoldingRange, FoldingRangeKind, SymbolKind } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import { type Span, spanOver } from '../finding';
import { spanOf } from '../model/declarations';
import type { NameKind } from '../model/symbols';
import type { Section } from '../syntax/layout';
import { rangeOf } from './positions';

export const SYMBOL_KINDS: Record<NameKind, SymbolKind> = {
  role: SymbolKind.Class,
  action: SymbolKind.Method,
  key: SymbolKind.Key,
  attribute: SymbolKind.Field,
};

export function outline(source: Source): DocumentSymbol[] {
  const { reading, symbols, declared, text } = source;
  const symbol = (
    name: string,
    kind: SymbolKind,
    whole: Span,
    selection = whole,
    rest: Partial<DocumentSymbol> = {},
  ): DocumentSymbol => ({
    name,
    kind,
    range: rangeOf(source, whole),
    selectionRange: rangeOf(source, selection),
    ...rest,
  });
  const quoted = (span: Span, kind: SymbolKind): [Span, DocumentSymbol] => [
    span,
    symbol(clip(text.slice(span.offset, span.end).replace(/\s+/g, ' ').trim()), kind, span),
  ];
  const entries: [Span, DocumentSymbol][] = [
    ...symbols.occurrences.flatMap((occurrence): [Span, DocumentSymbol][] => {
      const { name, kind, node, declares, target } = occurrence;
      if (declares && target?.$type === 'Action')
        return [
          [
            occurrence,
            symbol(name, SYMBOL_KINDS.action, spanOf(node), occurrence, { detail: target.$container.role.$refText }),
          ],
        ];
      return (declares && kind === 'role') || (occurrence.section === 'sayso' && kind !== 'role')
        ? [[occurrence, symbol(name, SYMBOL_KINDS[kind], occurrence)]]
        : [];
    }),
    ...declared.clauses.map((clause) => quoted(spanOf(clause), SymbolKind.Boolean)),
    ...[...declared.nono, ...declared.nogo].map((conflict) => quoted(spanOf(conflict), SymbolKind.Operator)),
  ];
  entries.sort(([a], [b]) => b.offset - a.offset);
  const sections = reading.sections.flatMap((section) => {
    const span = extentOf(section);
    const children = entries
      .splice(entries.findLastIndex(([{ offset }]) => offset >= span.end) + 1)
      .reverse()
      .map(([, child]) => child);
    return section.word ? [symbol(section.word, SymbolKind.Namespace, span, section.header[0], { children })] : [];
  });
  const { title } = reading;
  return title
    ? [
        symbol(clip(title.text), SymbolKind.Module, { offset: title.offset, end: text.length }, title, {
          children: sections,
        }),
      ]
    : sections;
}

export function foldingRanges(source: Source): FoldingRange[] {
  const { sections, comments } = source.reading;
  const lines = (span: Span): FoldingRange => {
    const { start, end } = rangeOf(source, span);
    return { startLine: start.line, endLine: end.line };
  };
  const blocks: FoldingRange[] = [];
  for (const { line, offset, column } of comments) {
    if (source.text.slice(offset - column, offset).trim() !== '') continue;
    const last = blocks.at(-1);
    if (last?.endLine === line - 1) last.endLine = line;
    else blocks.push({ startLine: line, endLine: line, kind: FoldingRangeKind.Comment });
  }
  const items = sections.flatMap((section) =>
    section.items
      .filter(([first]) => first.line !== section.header[0]?.line)
      .map((item) => lines(spanOver(item[0], item[item.length - 1]))),
  );
  return [...sections.map((section) => lines(extentOf(section))), ...items, ...blocks].filter(
    ({ startLine, endLine }) => endLine > startLine,
  );
}

function extentOf({ header, items }: Section): Span {
  const first = header[0] ?? items[0][0];
  return spanOver(first, items.at(-1)?.at(-1) ?? header[header.length - 1]);
}
