// A document's life, in Langium's workspace services. Each file is a protocol of its own, so only open documents are
// kept, none is rebuilt for the sake of another, and the one that was edited last goes first.
import { decode, parseDocument } from '@langshaw/language';
import {
  type BuildOptions,
  Cancellation,
  DefaultDocumentBuilder,
  DefaultLangiumDocuments,
  DefaultWorkspaceManager,
  DocumentState,
  interruptAndCheck,
  type LangiumDocument,
  stream,
  type Stream,
  URI,
} from 'langium';
import { DefaultDocumentUpdateHandler, type LangiumSharedServices } from 'langium/lsp';
import {
  type FileSystemWatcher,
  LSPErrorCodes,
  ResponseError,
  type TextDocumentChangeEvent,
} from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Revisions } from '../revisions';

/** A burst of edits is let pass before a text is parsed. A long text costs more to parse, and so waits longer. */
const CHARACTERS_PER_MS = 5000;

export class LangshawDocumentUpdateHandler extends DefaultDocumentUpdateHandler {
  constructor(
    services: LangiumSharedServices,
    private readonly revisions: Revisions,
  ) {
    super(services);
  }

  override didChangeContent(change: TextDocumentChangeEvent<TextDocument>): void {
    this.revisions.didEdit(change.document);
    super.didChangeContent(change);
  }

  didCloseDocument({ document }: TextDocumentChangeEvent<TextDocument>): void {
    this.revisions.didClose(document.uri);
    this.fireDocumentUpdate([], [URI.parse(document.uri)]);
  }

  /** No protocol depends on another file, so a change on disk concerns no open document. */
  override didChangeWatchedFiles(): void {}

  protected override getWatchers(): FileSystemWatcher[] {
    return [];
  }
}

export class LangshawDocumentBuilder extends DefaultDocumentBuilder {
  constructor(
    services: LangiumSharedServices,
    private readonly revisions: Revisions,
  ) {
    super(services);
    this.onDocumentPhase(DocumentState.Validated, (document) => {
      revisions.didValidate(document);
      // The revision publishes them, with their version and the verdict. Left here, Langium would send them bare first.
      document.diagnostics = undefined;
    });
  }

  /** Every request waits until the last edit of its document is validated, and for no other document. */
  override waitUntil(state: DocumentState, token?: Cancellation.CancellationToken): Promise<void>;
  override waitUntil(state: DocumentState, uri?: URI, token?: Cancellation.CancellationToken): Promise<URI>;
  override async waitUntil(_: DocumentState, uri?: URI | Cancellation.CancellationToken): Promise<URI | void> {
    if (!URI.isUri(uri)) return;
    await this.revisions.latest(uri.toString());
    return uri;
  }

  protected override shouldRelink(): boolean {
    return false;
  }

  protected override async findChangedUris(changed: URI): Promise<URI[]> {
    return this.textDocuments?.get(changed) ? super.findChangedUris(changed) : [];
  }

  protected override sortDocuments(documents: LangiumDocument[]): LangiumDocument[] {
    const recency = ({ uri }: LangiumDocument): number => this.revisions.recencyOf(uri.toString());
    return documents.sort((a, b) => recency(b) - recency(a));
  }

  /** One document through all phases before the next. */
  protected override async buildDocuments(
    documents: LangiumDocument[],
    options: BuildOptions,
    token: Cancellation.CancellationToken,
  ): Promise<void> {
    for (const document of documents) {
      const length = this.textDocuments?.get(document.uri)?.getText().length;
      if (length !== undefined) await new Promise((resolve) => setTimeout(resolve, length / CHARACTERS_PER_MS));
      await interruptAndCheck(token);
      if (this.textDocuments?.get(document.uri)) await super.buildDocuments([document], options, token);
    }
  }

  /** Never cancelled: an edit of another document must not leave this one validated and unheard of. */
  protected override notifyDocumentPhase(document: LangiumDocument, state: DocumentState): Promise<void> {
    return super.notifyDocumentPhase(document, state, Cancellation.CancellationToken.None);
  }
}

export class LangshawDocuments extends DefaultLangiumDocuments {
  /** Langium files documents in a tree of folders, where "file://", a buffer with no name, would be the parent of all. */
  private readonly byUri = new Map<string, LangiumDocument>();

  constructor(private readonly shared: LangiumSharedServices) {
    super(shared);
  }

  override get all(): Stream<LangiumDocument> {
    return stream([...this.byUri.values()]);
  }

  override addDocument(document: LangiumDocument): void {
    this.byUri.set(document.uri.toString(), document);
  }

  override getDocument(uri: URI): LangiumDocument | undefined {
    return this.byUri.get(uri.toString());
  }

  override deleteDocuments(uri: URI): LangiumDocument[] {
    const document = this.getDocument(uri);
    this.byUri.delete(uri.toString());
    return document ? [document] : [];
  }

  /** A document that is not open is read for this one request. */
  override async getOrCreateDocument(uri: URI): Promise<LangiumDocument> {
    return this.getDocument(uri) ?? parseDocument(await readText(this.shared, uri), uri);
  }
}

export class LangshawWorkspaceManager extends DefaultWorkspaceManager {
  /** Loads nothing ahead. */
  override initializeWorkspace(): Promise<void> {
    this._ready.resolve();
    return Promise.resolve();
  }
}

/** In any encoding that the command line reads. */
export async function readText(shared: LangiumSharedServices, uri: URI): Promise<string> {
  try {
    return decode(await shared.workspace.FileSystemProvider.readBinary(uri)).text;
  } catch {
    throw new ResponseError(LSPErrorCodes.RequestFailed, `${uri.toString(true)} is not open, and cannot be read.`);
  }
}
