// Symbols of all protocols in the workspace, read when they are asked for.
import { clip } from '@langshaw/core';
import { type Analysis, rangeOf, type Span, SYMBOL_KINDS } from '@langshaw/language';
import { interruptAndCheck, URI } from 'langium';
import type { LangiumSharedServices, WorkspaceSymbolProvider } from 'langium/lsp';
import { CancellationToken, SymbolKind, type WorkspaceSymbol, type WorkspaceSymbolParams } from 'vscode-languageserver';
import type { Workshop } from '../revision';
import type { Revisions } from '../revisions';
import { readText } from './workspace';

const MAX_SYMBOLS = 1000;

export class WorkspaceSymbols implements WorkspaceSymbolProvider {
  /** From the last search, because a search follows each keystroke. */
  private files = new Map<string, { text: string; symbols: WorkspaceSymbol[] }>();

  constructor(
    private readonly shared: LangiumSharedServices,
    private readonly revisions: Revisions,
    private readonly workshop: Workshop,
  ) {}

  async getSymbols({ query }: WorkspaceSymbolParams, token = CancellationToken.None): Promise<WorkspaceSymbol[]> {
    const { WorkspaceManager } = this.shared.workspace;
    const folders = (WorkspaceManager.workspaceFolders ?? [])
      .map(({ uri }) => URI.parse(uri))
      .filter(({ scheme }) => scheme === 'file');
    const files: typeof this.files = new Map();
    for (const file of (await Promise.all(folders.map((folder) => WorkspaceManager.searchFolder(folder)))).flat()) {
      await interruptAndCheck(token);
      const uri = file.toString();
      const text = this.revisions.get(uri) ? undefined : await readText(this.shared, file).catch(() => undefined);
      const known = this.files.get(uri);
      if (text !== undefined)
        files.set(uri, known?.text === text ? known : { text, symbols: symbolsOf(this.workshop.analyse(text, uri)) });
    }
    this.files = files;
    const all = [
      ...this.revisions.all().flatMap(({ analysis }) => symbolsOf(analysis)),
      ...[...files.values()].flatMap(({ symbols }) => symbols),
    ];
    return all.filter(({ name }) => this.shared.lsp.FuzzyMatcher.match(query, name)).slice(0, MAX_SYMBOLS);
  }
}

function symbolsOf(source: Analysis): WorkspaceSymbol[] {
  const { title } = source.reading;
  const symbol = (name: string, kind: SymbolKind, span: Span): WorkspaceSymbol => ({
    name,
    kind,
    containerName: clip(source.protocol.name),
    location: { uri: source.document.uri.toString(), range: rangeOf(source, span) },
  });
  const declared = source.symbols.occurrences
    .filter(({ declares }) => declares)
    .map((occurrence) => symbol(occurrence.name, SYMBOL_KINDS[occurrence.kind], occurrence));
  return title ? [symbol(clip(title.text), SymbolKind.Module, title), ...declared] : declared;
}
