// Symbols of all protocols in the workspace. Langium's provider searches exported names, and we export none, so this
// one reads the files when it is asked.
import { isProtocolFile, isSkippedName, parseDocument, sourceOf, workspaceSymbolsOf } from '@langshaw/language';
import { type FileSystemProvider, interruptAndCheck, URI, UriUtils } from 'langium';
import { DefaultWorkspaceSymbolProvider, type LangiumSharedServices } from 'langium/lsp';
import {
  CancellationToken,
  type InitializeParams,
  type WorkspaceFoldersChangeEvent,
  type WorkspaceSymbol,
  type WorkspaceSymbolParams,
} from 'vscode-languageserver';
import type { Revisions } from '../revision/revisions';
import { readText } from './documents';

const MAX_SYMBOLS = 1000;

export class LangshawWorkspaceSymbolProvider extends DefaultWorkspaceSymbolProvider {
  private readonly folders = new Set<string>();
  /** From the last search, because a search follows each keystroke. */
  private cache = new Map<string, { text: string; symbols: WorkspaceSymbol[] }>();

  constructor(
    private readonly shared: LangiumSharedServices,
    private readonly revisions: Revisions,
  ) {
    super(shared);
    shared.lsp.LanguageServer.onInitialize((params) => this.trackFolders(params));
  }

  override async getSymbols(
    { query }: WorkspaceSymbolParams,
    token = CancellationToken.None,
  ): Promise<WorkspaceSymbol[]> {
    // The old side of a diff is the same file once more.
    const openUris = this.revisions.uris().filter((uri) => URI.parse(uri).scheme !== 'git');
    const ofOpen = openUris.flatMap((uri) => {
      const text = this.shared.workspace.TextDocuments.get(uri)?.getText() ?? '';
      return workspaceSymbolsOf(this.revisions.get(uri)?.analysis ?? sourceOf(parseDocument(text, URI.parse(uri))));
    });
    const all = [...ofOpen, ...(await this.symbolsOnDisk(new Set(openUris), token))];
    return all.filter(({ name }) => this.fuzzyMatcher.match(query, name)).slice(0, MAX_SYMBOLS);
  }

  private trackFolders({ workspaceFolders, rootUri, rootPath }: InitializeParams): void {
    const root = rootUri ?? (rootPath ? URI.file(rootPath).toString() : undefined);
    for (const { uri } of workspaceFolders ?? (root ? [{ uri: root }] : [])) this.folders.add(UriUtils.normalize(uri));
  }

  didChangeFolders({ added, removed }: WorkspaceFoldersChangeEvent): void {
    for (const { uri } of removed) this.folders.delete(UriUtils.normalize(uri));
    for (const { uri } of added) this.folders.add(UriUtils.normalize(uri));
  }

  private async symbolsOnDisk(open: Set<string>, token: CancellationToken): Promise<WorkspaceSymbol[]> {
    const folders = [...this.folders].map((uri) => URI.parse(uri)).filter(({ scheme }) => scheme === 'file');
    const files = await Promise.all(
      folders.map((folder) => protocolsIn(folder, this.shared.workspace.FileSystemProvider)),
    );
    const cache: typeof this.cache = new Map();
    for (const file of files.flat()) {
      await interruptAndCheck(token);
      const uri = file.toString();
      const text = open.has(uri) ? undefined : await readText(this.shared, file).catch(() => undefined);
      if (text === undefined) continue;
      const known = this.cache.get(uri);
      cache.set(
        uri,
        known?.text === text ? known : { text, symbols: workspaceSymbolsOf(sourceOf(parseDocument(text, file))) },
      );
    }
    this.cache = cache;
    return [...cache.values()].flatMap(({ symbols }) => symbols);
  }
}

/** The same files that `langshaw check` reads for the folder. */
async function protocolsIn(folder: URI, files: FileSystemProvider): Promise<URI[]> {
  const entries = await files.readDirectory(folder).catch(() => []);
  const found = entries.map(async ({ uri, isDirectory }) => {
    const name = UriUtils.basename(uri);
    if (isSkippedName(name)) return [];
    if (isDirectory) return protocolsIn(uri, files);
    return isProtocolFile(name) ? [uri] : [];
  });
  return (await Promise.all(found)).flat();
}
