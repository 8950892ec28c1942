// The current revision of each open document.
import type { DocumentUpdateHandler } from 'langium/lsp';
import { UriUtils } from 'langium';
import { Event, type TextDocumentChangeEvent } from 'vscode-languageserver';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import { Revision, type Workshop } from './revision';

export class Revisions implements DocumentUpdateHandler {
  /** No protocol depends on another file, so none is watched. */
  readonly onWatchedFilesChange = Event.None;
  private readonly open = new Map<string, { document: TextDocument; revision: Revision }>();

  constructor(
    private readonly workshop: Workshop,
    private readonly onClosed: (uri: string) => void,
  ) {}

  get(uri: string): Revision | undefined {
    return this.open.get(UriUtils.normalize(uri))?.revision;
  }

  all(): Revision[] {
    return [...this.open.values()].map(({ revision }) => revision);
  }

  didChangeContent({ document }: TextDocumentChangeEvent<TextDocument>): void {
    const previous = this.get(document.uri);
    const revision = new Revision(
      document.uri,
      document.version,
      document.getText(),
      this.workshop,
      previous?.isBeingVerified ?? false,
    );
    previous?.discard();
    this.open.set(document.uri, { document, revision });
    if (!previous) this.workshop.pool.warm();
  }

  didCloseDocument({ document }: TextDocumentChangeEvent<TextDocument>): void {
    this.get(document.uri)?.discard();
    this.open.delete(document.uri);
    if (this.open.size === 0) this.workshop.pool.drain();
    this.onClosed(document.uri);
  }

  /** Works one document out afresh, or all of them. */
  restart(uri?: string): void {
    for (const { document, revision } of [...this.open.values()])
      if (uri === undefined || revision === this.get(uri)) this.didChangeContent({ document });
  }

  discardAll(): void {
    for (const revision of this.all()) revision.discard();
    this.open.clear();
    this.workshop.pool.drain();
  }
}
