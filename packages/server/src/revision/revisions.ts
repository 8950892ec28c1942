// For each open document: its last edit, and its revision once the document builder has validated that edit.
import { analysisOf } from '@langshaw/language';
import { type LangiumDocument, UriUtils } from 'langium';
import type { TextDocument } from 'vscode-languageserver-textdocument';
import type { ServerContext } from '../context';
import { type DocumentChange, Revision } from './revision';

interface OpenDocument {
  edit: DocumentChange;
  text: string;
  revision?: Revision;
}

export class Revisions {
  private readonly open = new Map<string, OpenDocument>();
  private editCount = 0;
  private lastEditTime = 0;

  constructor(
    private readonly context: ServerContext,
    private readonly publish: (revision: Revision) => void,
  ) {}

  /** Undefined where the document is not open, or its last edit is not validated yet. */
  get(uri: string): Revision | undefined {
    return this.entryOf(uri)?.revision;
  }

  /** Of the open documents. */
  uris(): string[] {
    return [...this.open.keys()];
  }

  recencyOf(uri: string): number {
    return this.entryOf(uri)?.edit.recency ?? -1;
  }

  /** Discards the older revision at once, so that no result about older text goes out. */
  didEdit(document: TextDocument): void {
    const { uri, version } = document;
    const previous = this.entryOf(uri);
    const interruptedVerification =
      previous?.revision?.isBeingVerified ?? previous?.edit.interruptedVerification ?? false;
    const gapMs = Date.now() - this.lastEditTime;
    this.lastEditTime += gapMs;
    const edit = { uri, version, recency: this.editCount++, interruptedVerification, gapMs };
    this.replace(uri, { edit, text: document.getText() });
    if (!previous) this.context.pool.warm();
  }

  /** Starts the verification, unless a later edit has overtaken the document builder. */
  didValidate(document: LangiumDocument): void {
    const entry = this.entryOf(document.uri.toString());
    const analysis = analysisOf(document, document.diagnostics ?? []);
    if (!entry || entry.revision || entry.text !== analysis.text) return;
    entry.revision = new Revision(entry.edit, analysis, this.context, this.publish);
  }

  didClose(uri: string): void {
    this.replace(uri, undefined);
    if (this.open.size === 0) this.context.pool.drain();
  }

  /** Verifies a document afresh. */
  restart(uri: string): void {
    const entry = this.entryOf(uri);
    if (!entry?.revision) return;
    entry.revision.discard();
    const edit = { ...entry.edit, recency: this.editCount++, interruptedVerification: false };
    entry.revision = new Revision(edit, entry.revision.analysis, this.context, this.publish);
  }

  private entryOf(uri: string): OpenDocument | undefined {
    return this.open.get(UriUtils.normalize(uri));
  }

  private replace(uri: string, entry: OpenDocument | undefined): void {
    const previous = this.entryOf(uri);
    if (entry) this.open.set(UriUtils.normalize(uri), entry);
    else this.open.delete(UriUtils.normalize(uri));
    previous?.revision?.discard();
  }
}
