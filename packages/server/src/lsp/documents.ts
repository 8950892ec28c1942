// Which documents the server keeps: only the open ones, because each file is a protocol of its own.
import { decode, parseDocument } from '@langshaw/language';
import {
  DefaultLangiumDocuments,
  DefaultWorkspaceManager,
  type LangiumDocument,
  stream,
  type Stream,
  type URI,
} from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';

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
