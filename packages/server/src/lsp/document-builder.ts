// The life of a document in the editor. Each file is a protocol of its own, so no document is rebuilt for the sake of
// another, none waits for another, and the one that was edited last is built first.
import {
  type BuildOptions,
  type Cancellation,
  DefaultDocumentBuilder,
  DocumentState,
  Emitter,
  interruptAndCheck,
  type LangiumDocument,
  OperationCancelled,
  URI,
} from 'langium';
import { DefaultDocumentUpdateHandler, type LangiumSharedServices } from 'langium/lsp';
import type { FileSystemWatcher, TextDocumentChangeEvent } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { Revision } from '../revision/revision';
import type { Revisions } from '../revision/revisions';

type CancellationToken = Cancellation.CancellationToken;

/** The builder waits for a burst of edits to end before it parses. A long text costs more, so it waits longer. */
const CHARACTERS_PER_MS = 5000;

export class LangshawDocumentBuilder extends DefaultDocumentBuilder {
  /** The documents with an edit that is still waiting for the workspace lock. Their `state` is about older text. */
  private readonly edited = new Set<string>();
  private readonly progress = new Emitter<void>();

  constructor(
    services: LangiumSharedServices,
    private readonly revisions: Revisions,
  ) {
    super(services);
    this.onUpdate(() => void this.progress.fire());
  }

  /** Waits until the last edit is validated. Returns undefined where the document is not open. */
  async latestRevision(uri: string): Promise<Revision | undefined> {
    await this.waitUntil(DocumentState.Validated, URI.parse(uri));
    return this.revisions.get(uri);
  }

  /** Discards the results for the older text at once, before the build starts. */
  didEdit(document: TextDocument): void {
    this.edited.add(URI.parse(document.uri).toString());
    this.revisions.didEdit(document);
  }

  didClose(uri: string): void {
    this.edited.delete(URI.parse(uri).toString());
    this.revisions.didClose(uri);
  }

  override resetToState(document: LangiumDocument, state: DocumentState): void {
    super.resetToState(document, state);
    if (state === DocumentState.Changed) this.edited.delete(document.uri.toString());
  }

  /** Langium's version compares with the state of the whole workspace, which says nothing here. */
  protected override async awaitDocumentState(state: DocumentState, uri: URI, token: CancellationToken): Promise<URI> {
    while (!this.hasReached(state, uri)) await this.nextProgress(token);
    return uri;
  }

  protected override async awaitBuilderState(state: DocumentState, token: CancellationToken): Promise<void> {
    while (!this.revisions.uris().every((uri) => this.hasReached(state, URI.parse(uri))))
      await this.nextProgress(token);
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

  /** Takes one document through all phases before the next. */
  protected override async buildDocuments(
    documents: LangiumDocument[],
    options: BuildOptions,
    token: CancellationToken,
  ): Promise<void> {
    for (const document of documents) {
      const length = this.textDocuments?.get(document.uri)?.getText().length;
      if (length !== undefined) await new Promise((resolve) => setTimeout(resolve, length / CHARACTERS_PER_MS));
      await interruptAndCheck(token);
      if (this.textDocuments?.get(document.uri)) await super.buildDocuments([document], options, token);
    }
  }

  /** Starts the verification. */
  protected override async validate(document: LangiumDocument, token: CancellationToken): Promise<void> {
    await super.validate(document, token);
    this.revisions.didValidate(document);
    // The revision publishes the diagnostics, with their version and the verdict. Langium would send them bare first.
    document.diagnostics = undefined;
  }

  protected override notifyDocumentPhase(
    document: LangiumDocument,
    state: DocumentState,
    token: CancellationToken,
  ): Promise<void> {
    this.progress.fire();
    return super.notifyDocumentPhase(document, state, token);
  }

  /** A document that is not open is never built, so there is nothing to wait for. */
  private hasReached(state: DocumentState, uri: URI): boolean {
    if (!this.textDocuments?.get(uri)) return true;
    const document = this.edited.has(uri.toString()) ? undefined : this.langiumDocuments.getDocument(uri);
    return document !== undefined && document.state >= state;
  }

  /** Throws `OperationCancelled` if the token is cancelled first. */
  private async nextProgress(token: CancellationToken): Promise<void> {
    await new Promise<void>((resolve) => {
      const listeners = [this.progress.event, token.onCancellationRequested].map((event) =>
        event(() => {
          for (const listener of listeners) listener.dispose();
          resolve();
        }),
      );
    });
    // eslint-disable-next-line @typescript-eslint/only-throw-error -- Langium signals a cancellation with this symbol.
    if (token.isCancellationRequested) throw OperationCancelled;
  }
}

export class LangshawDocumentUpdateHandler extends DefaultDocumentUpdateHandler {
  declare protected readonly documentBuilder: LangshawDocumentBuilder;

  override didChangeContent(change: TextDocumentChangeEvent<TextDocument>): void {
    this.documentBuilder.didEdit(change.document);
    super.didChangeContent(change);
  }

  didCloseDocument({ document }: TextDocumentChangeEvent<TextDocument>): void {
    this.documentBuilder.didClose(document.uri);
    this.fireDocumentUpdate([], [URI.parse(document.uri)]);
  }

  /** No protocol depends on another file, so a change on disk concerns no open document. */
  override didChangeWatchedFiles(): void {}

  protected override getWatchers(): FileSystemWatcher[] {
    return [];
  }
}
