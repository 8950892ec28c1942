// Completion by section and by what precedes the cursor. It reads tokens, not the tree, because the line
// that is being typed seldom parses.
import { unique } from '@langshaw/core';
import { type CompletionItem, CompletionItemKind, InsertTextFormat, type Position } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import type { Span } from '../finding';
import type { NameKind } from '../model/symbols';
import { canonical, isKeyword, scan, SECTIONS, type SectionWord, type Token } from '../syntax/tokens';
import { PROTOCOL_SNIPPET } from '../template';
import { KEYWORDS } from './keywords';
import { offsetOf, rangeOf } from './positions';

type Offer = Omit<CompletionItem, 'textEdit'> & { text?: string };

const ITEM_KINDS: Record<NameKind, CompletionItemKind> = {
  role: CompletionItemKind.Class,
  action: CompletionItemKind.Method,
  key: CompletionItemKind.EnumMember,
  attribute: CompletionItemKind.Field,
};

export function completions(source: Source, position: Position): CompletionItem[] {
  const offset = offsetOf(source, position);
  if (source.reading.comments.some((comment) => comment.offset < offset && offset <= comment.end)) return [];
  const lineStart = offsetOf(source, { line: position.line, character: 0 });
  const typed = scan(source.text.slice(lineStart, offset));
  const trailingDash = typed.at(-1)?.text === '-' && typed.at(-2)?.end === typed.at(-1)?.offset ? 1 : 0;
  const last = typed.at(-1 - trailingDash);
  const inWord =
    last !== undefined &&
    typed[typed.length - 1].end === offset - lineStart &&
    (last.kind === 'name' || isKeyword(last.kind));
  const word: Span = { offset: inWord ? lineStart + last.offset : offset, end: offset };
  const startsLine = source.text.slice(lineStart, word.offset).trim() === '';
  return offersAt(source, word, startsLine).map(({ text, ...offer }, index) => ({
    ...offer,
    sortText: String(index).padStart(5, '0'),
    textEdit: { range: rangeOf(source, word), newText: text ?? offer.label },
  }));
}

function offersAt(source: Source, word: Span, startsLine: boolean): Offer[] {
  const { sections, title, problems } = source.reading;
  const around = source.text.slice(0, word.offset) + source.text.slice(word.end);
  if (problems.length > 0 && sections.length <= 1 && scan(around).every(({ kind }) => kind === 'comment')) {
    return [
      {
        label: 'protocol',
        detail: 'a whole protocol to fill in',
        kind: CompletionItemKind.Snippet,
        insertTextFormat: InsertTextFormat.Snippet,
        text: PROTOCOL_SNIPPET,
      },
    ];
  }
  if (title && word.offset <= title.end) return [];
  const section = sections.findLast(({ header }) => header.length > 0 && header[0].offset < word.offset);
  const item =
    section?.items.findLast(([first]) => first.offset < word.offset)?.filter((token) => token.end <= word.offset) ?? [];
  const open = depthOf(item) > 0 || (section?.word !== 'nono' && [',', 'and', 'or'].includes(item.at(-1)?.kind ?? ''));
  const before = startsLine && !open ? [] : item;
  const names = new Names(source, word);
  const inSection = section?.word ? offersIn(section.word, before, names) : [];
  if (!startsLine || open) return inSection;
  const missing = SECTIONS.filter(
    (candidate) => !sections.some(({ header }) => header[0]?.kind === candidate && header[0].offset !== word.offset),
  );
  return [...inSection, ...missing.map(keyword)];
}

function offersIn(section: SectionWord, before: Token[], names: Names): Offer[] {
  const last = before.at(-1)?.kind;
  const has = (kind: Token['kind']): boolean => before.some((token) => token.kind === kind);
  const besides = (offers: Offer[]): Offer[] =>
    offers.filter(({ label }) => !before.some(({ text }) => canonical(text) === label));
  const inCondition = (...kinds: NameKind[]): Offer[] => {
    if (last === 'name') return [keyword('key'), keyword('or'), keyword('and')];
    return last === ')' || last === 'key' ? [keyword('or'), keyword('and')] : names.of(...kinds);
  };
  switch (section) {
    case 'who':
      return last === 'name' ? [] : names.undeclared('role');
    case 'what':
      return inCondition('action', 'attribute', 'key');
    case 'do':
      if (depthOf(before) > 0)
        return inCondition('key', 'attribute', 'action').filter(
          ({ label }) =>
            !before
              .slice(before.findLastIndex(({ kind }) => kind === ':') + 1)
              .some(({ text }) => canonical(text) === label),
        );
      if (before.length === 0)
        return [...names.of('role').map((role) => ({ ...role, text: `${role.label}: ` })), names.actionSnippet()];
      return has(':') && last !== 'name' ? names.undeclared('action') : [];
    case 'sayso':
      if (last === 'name') return [];
      return besides(
        has(':')
          ? names
              .of('attribute', 'key')
              .sort((a, b) => Number(names.isRanked(a.label)) - Number(names.isRanked(b.label)))
          : names.of('role'),
      );
    case 'nono':
      return besides(names.of('action'));
    case 'nogo':
      return last === 'name'
        ? has('arrow')
          ? []
          : [{ ...keyword('arrow'), label: '-/>', text: '-/> ' }]
        : besides(names.of('action'));
  }
}

function depthOf(tokens: Token[]): number {
  return tokens.reduce((depth, { kind }) => depth + Number(kind === '(') - Number(kind === ')'), 0);
}

function keyword(word: keyof typeof KEYWORDS): Offer {
  return { label: word, kind: CompletionItemKind.Keyword, documentation: { kind: 'markdown', value: KEYWORDS[word] } };
}

/** The names of a text, less the one that is being typed. */
class Names {
  constructor(
    private readonly source: Source,
    private readonly typing: Span,
  ) {}

  of(...kinds: NameKind[]): Offer[] {
    return kinds.flatMap((kind) => this.offers(kind, (declares) => declares || kind === 'key' || kind === 'attribute'));
  }

  /** Used elsewhere, and still to be declared. */
  undeclared(kind: 'role' | 'action'): Offer[] {
    const { symbols } = this.source;
    const candidates = [
      ...this.offers(kind, () => true),
      ...(kind === 'action'
        ? this.offers('attribute', () => true).filter(({ label }) => symbols.named(label)[0].section === 'what')
        : []),
    ];
    return candidates
      .filter(({ label }) => !symbols.declarationOf(label, kind))
      .map((offer) => ({ ...offer, kind: ITEM_KINDS[kind], detail: kind }));
  }

  isRanked(name: string): boolean {
    return (
      this.source.symbols.keys.has(name) || this.source.symbols.named(name).some(({ section }) => section === 'sayso')
    );
  }

  actionSnippet(): Offer {
    const { roles, keys } = this.source.protocol;
    const text = `${roles.length > 0 ? `\${1|${roles.join()}|}` : '${1:Role}'}: \${2:Action}(${keys[0] ?? 'ID'}$3)`;
    return {
      label: 'action',
      detail: 'Role: Action(…)',
      kind: CompletionItemKind.Snippet,
      insertTextFormat: InsertTextFormat.Snippet,
      text,
    };
  }

  private offers(kind: NameKind, wanted: (declares: boolean) => boolean): Offer[] {
    const { occurrences, actions } = this.source.symbols;
    const found = occurrences.filter(
      (occurrence) =>
        occurrence.kind === kind && occurrence.offset !== this.typing.offset && wanted(occurrence.declares),
    );
    return unique(found.map(({ name }) => name)).map((label) => ({
      label,
      kind: ITEM_KINDS[kind],
      detail:
        kind === 'action' && actions.has(label) ? `action of ${actions.get(label)?.$container.role.$refText}` : kind,
    }));
  }
}
