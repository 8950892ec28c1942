// Langium's workspace services, made lazy. Each file is a protocol of its own, so nothing is loaded, indexed or
// built ahead: a request gets the analysis of the text as it is now.
import type { Analysis } from '@langshaw/language';
import {
  DefaultDocumentBuilder,
  DefaultLangiumDocuments,
  DefaultWorkspaceManager,
  type FileSystemNode,
  type LangiumDocument,
  type URI,
  UriUtils,
} from 'langium';
import type { LangiumSharedServices } from 'langium/lsp';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { Workshop } from '../revision';
import type { Revisions } from '../revisions';

export class LazyDocuments extends DefaultLangiumDocuments {
  private readonly analyses = new WeakMap<LangiumDocument, Analysis>();

  constructor(
    private readonly shared: LangiumSharedServices,
    private readonly revisions: Revisions,
    private readonly workshop: Workshop,
  ) {
    super(shared);
  }

  override async getOrCreateDocument(uri: URI): Promise<LangiumDocument> {
    const analysis =
      this.revisions.get(uri.toString())?.analysis ??
      this.workshop.analyse(await readText(this.shared, uri), uri.toString());
    this.analyses.set(analysis.document, analysis);
    return analysis.document;
  }

  analysisOf(document: LangiumDocument): Analysis {
    return (
      this.analyses.get(document) ?? this.workshop.analyse(document.textDocument.getText(), document.uri.toString())
    );
  }
}

export class NoBuilds extends DefaultDocumentBuilder {
  override waitUntil(): Promise<never> {
    return Promise.resolve() as Promise<never>;
  }
}

export class LazyWorkspace extends DefaultWorkspaceManager {
  override initializeWorkspace(): Promise<void> {
    this._ready.resolve();
    return Promise.resolve();
  }

  override shouldIncludeEntry(entry: FileSystemNode): boolean {
    return super.shouldIncludeEntry(entry) && (entry.isDirectory || UriUtils.extname(entry.uri) === '.lsh');
  }
}

/** As an editor would show it: with no byte-order mark. */
export async function readText(shared: LangiumSharedServices, uri: URI): Promise<string> {
  try {
    return (await shared.workspace.FileSystemProvider.readFile(uri)).replace(/^\uFEFF/, '');
  } catch {
    throw new ResponseError(LSPErrorCodes.RequestFailed, `${uri.toString(true)} is not open, and cannot be read.`);
  }
}
