// Completion. Langium works out from the grammar what can follow, here for the item at the cursor alone, so that a
// broken line above it does no harm. This file says which names to offer for each kind of reference.
import { SCALAR_TYPES, unique } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import { AstUtils, GrammarAST, type LangiumDocument } from 'langium';
import {
  type CompletionAcceptor,
  type CompletionContext,
  type CompletionValueItem,
  DefaultCompletionProvider,
  findNextFeatures,
  type NextFeature,
} from 'langium/lsp';
import type { CompletionParams } from 'vscode-languageserver';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { CompletionItemKind, type CompletionList, InsertTextFormat, type Position } from 'vscode-languageserver-types';
import { type Source, sourceOf } from '../model/source';
import type { NameKind, Occurrence } from '../model/symbols';
import { continuesItem } from '../syntax/layout';
import { lineAt } from '../syntax/lines';
import {
  canonical,
  CONTEXTUAL_WORDS,
  depthOf,
  endOf,
  isKind,
  isSectionWord,
  QUANTIFIERS,
  RESERVED_WORDS,
} from '../syntax/tokens';
import { PROTOCOL_SNIPPET } from '../template';
import { documentationOf, isTerminalCall } from './keywords';
import { requirementFeatures } from './requirement-features';

interface ItemContext extends CompletionContext {
  source: Source;
  /** The tokens of the item at the cursor, up to the word that is being typed. */
  before: IToken[];
}

const ITEM_KINDS: Record<NameKind, CompletionItemKind> = {
  role: CompletionItemKind.Class,
  action: CompletionItemKind.Method,
  key: CompletionItemKind.EnumMember,
  attribute: CompletionItemKind.Field,
};
const SNIPPET = { kind: CompletionItemKind.Snippet, insertTextFormat: InsertTextFormat.Snippet };
/** Following the grammar recurses with the item's parentheses. */
const MAX_DEPTH = 20;

export class LangshawCompletionProvider extends DefaultCompletionProvider {
  override readonly completionOptions = { triggerCharacters: ['('] };

  override async getCompletion(
    document: LangiumDocument,
    params: CompletionParams,
  ): Promise<CompletionList | undefined> {
    const list = await super.getCompletion(document, params);
    list?.items.forEach((item, index) => (item.sortText = String(index).padStart(5, '0')));
    return list;
  }

  protected override *buildContexts(document: LangiumDocument, position: Position): IterableIterator<ItemContext> {
    const source = sourceOf(document);
    const { textDocument, syntax } = source;
    const offset = textDocument.offsetAt(position);
    const line = lineAt(syntax.lines, offset) as (typeof syntax.lines)[number] | undefined;
    if (!line) return;
    const requirement = line.requirement && endOf(line.requirement.mark) <= offset ? line.requirement : undefined;
    const { tokens: lineTokens, comment } = requirement ?? line;
    if (comment && comment.startOffset < offset) return;
    const { tokenOffset, tokenEndOffset } = wordAt(lineTokens, offset);
    const context = { document, textDocument, offset, position, tokenOffset, tokenEndOffset, source };
    if (requirement) {
      const before = lineTokens.filter((token) => endOf(token) <= tokenOffset);
      if (depthOf(before) <= MAX_DEPTH) yield { ...context, before, features: requirementFeatures(source, before) };
      return;
    }
    const isEmpty = syntax.lines.every(({ tokens }) =>
      tokens.every(({ startOffset }) => startOffset >= tokenOffset && startOffset < tokenEndOffset),
    );
    if (isEmpty) {
      yield {
        ...context,
        before: [],
        features: this.featuresAfter([]).filter(({ feature }) => isTerminalCall(feature, 'TITLE')),
      };
      return;
    }
    if (syntax.title && tokenOffset <= syntax.title.end) return;

    const section = syntax.sections.findLast(({ header }) => header.length > 0 && header[0].startOffset < tokenOffset);
    const item = section?.items.findLast(([first]) => first.startOffset < tokenOffset) ?? [];
    const typed = item.filter((token) => endOf(token) <= tokenOffset);
    const startsLine = line.tokens.every(({ startOffset }) => startOffset >= tokenOffset);
    const isNewItem = startsLine && !(typed.length > 0 && continuesItem(section?.word, typed, depthOf(typed), []));
    const before = isNewItem ? [] : typed;
    if (depthOf(before) > MAX_DEPTH) return;
    // The completion parser would take a quantifier for a name, and what may follow one may also stand alone.
    const plain = before.filter((token) => !isQuantifierAt(token, before)).map(({ image }) => image);
    const words = section?.word ? [`${section.word}:`, ...(isNewItem ? ['\n'] : plain)] : [];
    const features = this.featuresAfter(words);
    yield { ...context, before, features: features.filter(({ feature }) => !isTerminalCall(feature, 'TITLE')) };
  }

  protected override completionFor(context: ItemContext, { feature }: NextFeature, accept: CompletionAcceptor): void {
    for (const item of itemsFor(feature, context)) accept(context, item);
  }

  private featuresAfter(words: string[]): NextFeature[] {
    const text = words.join(' ');
    if (words.at(-1) !== ',') return this.findFeaturesAt(TextDocument.create('', 'langshaw', 0, text), text.length);
    // The parser would take this comma for a trailing one. The grammar has both readings.
    const { elementStack, tokenIndex } = this.completionParser.parse(text.slice(0, -1));
    const unread = this.lexer.tokenize(text).tokens.slice(tokenIndex);
    return findNextFeatures([elementStack.map((feature) => ({ feature }))], unread);
  }
}

/** The last word before the cursor counts too, though no name follows it yet. */
function isQuantifierAt(token: IToken, before: IToken[]): boolean {
  const isPending = token === before.at(-1) && depthOf(before) === 1 && isKind(before.at(-2), '(', ',');
  return isKind(token, ...QUANTIFIERS) || (isPending && QUANTIFIERS.includes(token.image));
}

/** The word that ends at the cursor or holds it, with a dash that is still being typed. */
function wordAt(tokens: IToken[], offset: number): { tokenOffset: number; tokenEndOffset: number } {
  const index = tokens.findIndex((token) => token.startOffset < offset && offset <= endOf(token));
  const endsInDash =
    tokens[index]?.image === '-' && index > 0 && endOf(tokens[index - 1]) === tokens[index].startOffset;
  const word = tokens[endsInDash ? index - 1 : index] as IToken | undefined;
  const isWord = word !== undefined && (isKind(word, 'NAME') || isWordKeyword(word.image));
  return isWord
    ? { tokenOffset: word.startOffset, tokenEndOffset: endOf(tokens[index]) }
    : { tokenOffset: offset, tokenEndOffset: offset };
}

function itemsFor(feature: GrammarAST.AbstractElement, context: ItemContext): CompletionValueItem[] {
  const rule = AstUtils.getContainerOfType(feature, GrammarAST.isParserRule)?.name;
  if (GrammarAST.isKeyword(feature))
    return isWanted(feature.value, context) ? [keywordItem(feature.value, feature)] : [];
  if (isTerminalCall(feature, 'ARROW')) return [{ ...keywordItem('-/>', feature), insertText: '-/> ' }];
  if (isTerminalCall(feature, 'TITLE')) {
    return [{ ...SNIPPET, label: 'protocol', detail: 'a whole protocol to fill in', insertText: PROTOCOL_SNIPPET }];
  }
  if (rule === 'ScalarType') return SCALAR_TYPES.map((label) => ({ label, kind: CompletionItemKind.TypeParameter }));
  if (rule === 'Field') return [];
  if (isTerminalCall(feature, 'NAME')) return undeclaredNames(rule === 'Role' ? 'role' : 'action', context);
  if (!GrammarAST.isCrossReference(feature)) return [];
  if (rule === 'Performance') {
    const hasColon = /^[ \t]*:/.test(context.source.text.slice(context.tokenEndOffset));
    if (hasColon) return declaredNames(['role'], context);
    const roles = declaredNames(['role'], context).map((role) => ({ ...role, insertText: `${role.label}: ` }));
    return [...roles, actionSnippet(context.source)];
  }
  return referencedNames(feature.type.ref?.name, rule, context);
}

function isWordKeyword(text: string): boolean {
  return RESERVED_WORDS.has(text) || CONTEXTUAL_WORDS.has(text);
}

/** Of the section words, only those that the text lacks. A quantifier needs an inner key. */
function isWanted(keyword: string, { source, tokenOffset, before }: ItemContext): boolean {
  if (QUANTIFIERS.includes(keyword))
    return source.protocol.keys.length > 1 && !QUANTIFIERS.includes(before.at(-1)?.image ?? '');
  if (!isSectionWord(keyword)) return isWordKeyword(keyword);
  return !source.syntax.sections.some(
    ({ header }) => isKind(header[0], keyword) && header[0].startOffset !== tokenOffset,
  );
}

function referencedNames(
  type: string | undefined,
  rule: string | undefined,
  context: ItemContext,
): CompletionValueItem[] {
  const {
    before,
    source: { symbols },
  } = context;
  const isInAction = before.some((token) => isKind(token, ':')) && rule === 'Term';
  // A `what` clause may name a thing again. Any other list holds it once.
  const listed =
    rule === 'Term' && !isInAction ? [] : before.slice(before.findLastIndex((token) => isKind(token, ':')) + 1);
  const fresh = (...kinds: NameKind[]): (CompletionValueItem & { label: string })[] =>
    declaredNames(kinds, context).filter(({ label }) => !listed.some(({ image }) => canonical(image) === label));
  if (rule === 'Operand') return declaredNames(['action', 'attribute'], context);
  if (type === 'Bindable' && rule === 'Sees') return fresh('attribute', 'action');
  if (type === 'Bindable' && (rule === 'NeverSees' || rule === 'TypeDeclaration')) return fresh('attribute');
  if (type === 'Role') return fresh('role');
  if (type === 'Action') return fresh('action');
  if (rule === 'Term') return isInAction ? fresh('key', 'attribute', 'action') : fresh('action', 'attribute', 'key');
  const needsNoSayso = (name: string): number =>
    Number(symbols.keys.has(name) || symbols.saysoOver(name) !== undefined);
  return fresh('attribute', 'key').sort((a, b) => needsNoSayso(a.label) - needsNoSayso(b.label));
}

function declaredNames(kinds: NameKind[], context: ItemContext): (CompletionValueItem & { label: string })[] {
  const { actions } = context.source.symbols;
  return kinds.flatMap((kind) => {
    // Keys and attributes have no declaration, so any use counts.
    const isWantedKind = (use: Occurrence): boolean =>
      use.kind === kind && (use.declares || kind === 'key' || kind === 'attribute');
    return namesWhere(isWantedKind, context).map((label) => {
      const detail = kind === 'action' ? `action of ${actions.get(label)?.$container.role.$refText}` : kind;
      return { label, kind: ITEM_KINDS[kind], detail };
    });
  });
}

/** Those that are used elsewhere, and still to be declared. */
function undeclaredNames(kind: 'role' | 'action', context: ItemContext): CompletionValueItem[] {
  const couldBeAction = (use: Occurrence): boolean =>
    kind === 'action' && use.kind === 'attribute' && use.section === 'what';
  const names = namesWhere((use) => !use.target && (use.kind === kind || couldBeAction(use)), context);
  return names.map((label) => ({ label, kind: ITEM_KINDS[kind], detail: kind }));
}

/** Less the name that is being typed. */
function namesWhere(test: (use: Occurrence) => boolean, { source, tokenOffset }: ItemContext): string[] {
  const uses = source.symbols.occurrences.filter((use) => use.offset !== tokenOffset && test(use));
  return unique(uses.map(({ name }) => name));
}

function keywordItem(label: string, feature: GrammarAST.AbstractElement): CompletionValueItem {
  const value = documentationOf(feature) ?? '';
  return { label, kind: CompletionItemKind.Keyword, documentation: { kind: 'markdown', value } };
}

function actionSnippet({ protocol: { roles, keys } }: Source): CompletionValueItem {
  const role = roles.length > 0 ? `\${1|${roles.join()}|}` : '${1:Role}';
  return {
    ...SNIPPET,
    label: 'action',
    detail: 'Role: Action(…)',
    insertText: `${role}: \${2:Action}(${keys[0] ?? 'ID'}$3)`,
  };
}
