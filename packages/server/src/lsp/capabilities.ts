// The providers answer in LSP's richest forms. Here each becomes the plainer form that a client has asked for.
import { withoutMarkdown } from '@langshaw/language';
import {
  type ClientCapabilities,
  type CodeAction,
  type Command,
  type CompletionItem,
  CompletionItemKind,
  type CompletionList,
  type Diagnostic,
  type DocumentSymbol,
  type DocumentSymbolParams,
  type Hover,
  type InitializeResult,
  InsertTextFormat,
  type Location,
  type LocationLink,
  MarkupContent,
  MarkupKind,
  type NotificationMessage,
  type PublishDiagnosticsParams,
  type RequestMessage,
  type SymbolInformation,
  SymbolKind,
} from 'vscode-languageserver';

/** Applies the workspace edit in its argument. It stands in for a code action where a client knows only commands. */
export const APPLY_EDIT = 'langshaw.applyEdit';

/** A client that lists no kinds of symbols or of completions knows those up to this number. */
const LAST_BASIC_KIND = 18;

type Converter = (result: never, client: ClientCapabilities, params: never) => unknown;

const CONVERTERS: Record<string, Converter | undefined> = {
  initialize: serverCapabilities,
  'textDocument/codeAction': codeActions,
  'textDocument/completion': completions,
  'textDocument/definition': definitions,
  'textDocument/documentSymbol': documentSymbols,
  'textDocument/hover': hover,
  'workspace/symbol': workspaceSymbols,
};

export function plainerResult(
  { method, params }: RequestMessage,
  result: unknown,
  client: ClientCapabilities,
): unknown {
  return CONVERTERS[method]?.(result as never, client, params as never) ?? result;
}

export function plainerNotification(message: NotificationMessage, client: ClientCapabilities): NotificationMessage {
  if (message.method !== 'textDocument/publishDiagnostics') return message;
  const params = message.params as PublishDiagnosticsParams;
  return { ...message, params: { ...params, diagnostics: params.diagnostics.map((one) => diagnostic(one, client)) } };
}

function serverCapabilities(result: InitializeResult, client: ClientCapabilities): InitializeResult {
  const capabilities = { ...result.capabilities };
  if (!client.textDocument?.rename?.prepareSupport) capabilities.renameProvider = true;
  if (needsCommands(client)) capabilities.executeCommandProvider = { commands: [APPLY_EDIT] };
  return { ...result, capabilities };
}

function needsCommands({ textDocument, workspace }: ClientCapabilities): boolean {
  return !textDocument?.codeAction?.codeActionLiteralSupport && workspace?.applyEdit === true;
}

/** A client that takes neither a literal nor an edit from us has no way to apply a fix, and is offered none. */
function codeActions(actions: CodeAction[], client: ClientCapabilities): (CodeAction | Command)[] {
  if (needsCommands(client))
    return actions.map(({ title, edit }) => ({ title, command: APPLY_EDIT, arguments: [edit] }));
  const support = client.textDocument?.codeAction;
  if (!support?.codeActionLiteralSupport) return [];
  return actions.map((action) => ({
    ...action,
    isPreferred: support.isPreferredSupport ? action.isPreferred : undefined,
    diagnostics: action.diagnostics?.map((one) => diagnostic(one, client)),
  }));
}

function diagnostic(rich: Diagnostic, { textDocument }: ClientCapabilities): Diagnostic {
  const support = textDocument?.publishDiagnostics;
  return {
    ...rich,
    relatedInformation: support?.relatedInformation ? rich.relatedInformation : undefined,
    codeDescription: support?.codeDescriptionSupport ? rich.codeDescription : undefined,
    tags: support?.tagSupport && rich.tags?.filter((tag) => support.tagSupport?.valueSet.includes(tag)),
  };
}

function completions(list: CompletionList, { textDocument }: ClientCapabilities): CompletionList {
  const { completionItem: support, completionItemKind } = textDocument?.completion ?? {};
  const items = list.items.map((rich): CompletionItem => {
    const { kind = CompletionItemKind.Text, documentation, textEdit, insertText } = rich;
    const item = {
      ...rich,
      kind: knowsKind(kind, completionItemKind) ? kind : CompletionItemKind.Variable,
      documentation: MarkupContent.is(documentation)
        ? markup(documentation, support?.documentationFormat)
        : documentation,
    };
    if (support?.snippetSupport || rich.insertTextFormat !== InsertTextFormat.Snippet) return item;
    return {
      ...item,
      insertTextFormat: undefined,
      insertText: insertText && withoutPlaceholders(insertText),
      textEdit: textEdit && { ...textEdit, newText: withoutPlaceholders(textEdit.newText) },
    };
  });
  return { ...list, items };
}

function definitions(links: LocationLink[], { textDocument }: ClientCapabilities): LocationLink[] | Location[] {
  if (textDocument?.definition?.linkSupport) return links;
  return links.map(({ targetUri, targetSelectionRange }) => ({ uri: targetUri, range: targetSelectionRange }));
}

function documentSymbols(
  roots: DocumentSymbol[],
  { textDocument }: ClientCapabilities,
  { textDocument: { uri } }: DocumentSymbolParams,
): DocumentSymbol[] | SymbolInformation[] {
  const support = textDocument?.documentSymbol;
  const nested = (symbol: DocumentSymbol): DocumentSymbol => ({
    ...symbol,
    kind: symbolKind(symbol.kind, support?.symbolKind),
    children: symbol.children?.map(nested),
  });
  const flat = ({ name, kind, range, children = [] }: DocumentSymbol, containerName?: string): SymbolInformation[] => [
    { name, kind, containerName, location: { uri, range } },
    ...children.flatMap((child) => flat(child, name)),
  ];
  const symbols = roots.map(nested);
  return support?.hierarchicalDocumentSymbolSupport ? symbols : symbols.flatMap((root) => flat(root));
}

function workspaceSymbols(symbols: SymbolInformation[], { workspace }: ClientCapabilities): SymbolInformation[] {
  return symbols.map((symbol) => ({ ...symbol, kind: symbolKind(symbol.kind, workspace?.symbol?.symbolKind) }));
}

function symbolKind(kind: SymbolKind, support?: { valueSet?: number[] }): SymbolKind {
  return knowsKind(kind, support) ? kind : SymbolKind.Variable;
}

function knowsKind(kind: number, support?: { valueSet?: number[] }): boolean {
  return support?.valueSet?.includes(kind) ?? kind <= LAST_BASIC_KIND;
}

function hover(rich: Hover, { textDocument }: ClientCapabilities): Hover {
  if (!MarkupContent.is(rich.contents)) return rich;
  const contents = markup(rich.contents, textDocument?.hover?.contentFormat);
  return {
    ...rich,
    contents: typeof contents === 'string' ? { kind: MarkupKind.PlainText, value: contents } : contents,
  };
}

function markup(content: MarkupContent, formats: MarkupKind[] = []): MarkupContent | string {
  return formats.includes(content.kind) ? content : withoutMarkdown(content.value);
}

/** Each tab stop becomes its default text, or its first choice. */
function withoutPlaceholders(snippet: string): string {
  const defaults = new Map<string, string>();
  const filled = snippet.replace(
    /\$\{(\d+)(?::([^}]*)|\|([^,|]*)[^}]*)\}/g,
    (_, stop: string, text?: string, choice?: string) => {
      defaults.set(stop, text ?? choice ?? '');
      return text ?? choice ?? '';
    },
  );
  return filled.replace(
    /\$(\d+)|\$\{(\d+)\}/g,
    (_, bare?: string, braced?: string) => defaults.get(bare ?? braced ?? '') ?? '',
  );
}
