// The language server, put together. The host supplies what differs between Node and a browser.
import { isFailure, type Refutations, type Reliance } from '@langshaw/core';
import {
  createLangshawServices,
  diagnosticOf,
  type EngineResults,
  LangshawInlayHintProvider,
  sortAndCap,
  type Source,
} from '@langshaw/language';
import { DocumentState, type LangiumDocument } from 'langium';
import {
  DefaultLanguageServer,
  type DefaultSharedModuleContext,
  type LangiumSharedServices,
  startLanguageServer,
} from 'langium/lsp';
import {
  type Connection,
  DidChangeWorkspaceFoldersNotification,
  type InitializeParams,
  type InitializeResult,
  type InlayHint,
  type InlayHintParams,
  type WorkspaceEdit,
} from 'vscode-languageserver';
import type { ServerContext } from './context';
import { APPLY_EDIT } from './lsp/capabilities';
import { LangshawCodeActionProvider } from './lsp/code-actions';
import { LangshawDocumentBuilder, LangshawDocumentUpdateHandler } from './lsp/document-builder';
import { LangshawDocuments, LangshawWorkspaceManager } from './lsp/documents';
import { addRequestHandlers } from './lsp/request-handlers';
import { LangshawWorkspaceSymbolProvider } from './lsp/workspace-symbols';
import { CancelNotification, ReportNotification, VerifyAgainNotification } from './requests';
import { findingsOf, reportOf } from './revision/report';
import type { Revision } from './revision/revision';
import { Revisions } from './revision/revisions';
import { SettingsProvider } from './settings';
import { JobQueue } from './work/job-queue';
import { within } from './work/pause';
import { type WorkerEvents, type WorkerHandle, WorkerPool } from './work/worker-pool';

export interface Host extends DefaultSharedModuleContext {
  connection: Connection;
  /** `megabytes` is the verifier's memory limit. */
  spawn: (events: WorkerEvents, megabytes: number) => WorkerHandle;
  /** The address of docs/diagnostics.md. */
  manual?: string;
}

/** Nearly all work in a worker ends within this time, and is not worth interrupting. */
const TURN_MS = 50;

export function startServer(host: Host): void {
  const { connection } = host;
  const context: ServerContext = {
    pool: new WorkerPool(
      (events) => host.spawn(events, context.settings().limits.megabytes),
      (text) => connection.console.error(text),
    ),
    verificationQueue: new JobQueue(TURN_MS),
    compilationQueue: new JobQueue(TURN_MS),
    relationQueue: new JobQueue(TURN_MS),
    settings: () => settings.current,
    refreshHints: () => canRefreshHints && ignoreFailure(connection.languages.inlayHint.refresh()),
  };
  const revisions = new Revisions(context, (revision) => publish(revision, host));
  const shared = createServices(host, context, revisions);
  const settings = shared.workspace.ConfigurationProvider as SettingsProvider;
  const builder = shared.workspace.DocumentBuilder as LangshawDocumentBuilder;
  const symbols = shared.lsp.WorkspaceSymbolProvider as LangshawWorkspaceSymbolProvider;

  let canRefreshHints = false;
  shared.lsp.LanguageServer.onInitialize(({ capabilities }) => {
    canRefreshHints = capabilities.workspace?.inlayHint?.refreshSupport ?? false;
  });
  shared.lsp.LanguageServer.onInitialized(() => {
    connection.onNotification(DidChangeWorkspaceFoldersNotification.type, ({ event }) =>
      symbols.didChangeFolders(event),
    );
  });
  settings.changes.event(() => {
    // A worker's heap is sized when it starts.
    context.pool.drain();
    for (const uri of revisions.uris()) revisions.restart(uri);
    context.refreshHints();
  });
  addRequestHandlers(connection, builder, context);
  connection.onNotification(
    CancelNotification,
    ({ uri }) => void builder.latestRevision(uri).then((latest) => latest?.cancelVerification()),
  );
  connection.onNotification(VerifyAgainNotification, ({ uri }) => revisions.restart(uri));
  connection.onExecuteCommand(async ({ command, arguments: edits }) => {
    if (command === APPLY_EDIT) await connection.workspace.applyEdit({ edit: edits?.at(0) as WorkspaceEdit });
  });
  connection.onShutdown(() => revisions.uris().forEach((uri) => revisions.didClose(uri)));
  const { Linked } = DocumentState;
  startLanguageServer(shared, {
    // By default these wait for the whole workspace.
    DocumentHighlightProvider: Linked,
    ReferencesProvider: Linked,
    RenameProvider: Linked,
    // By default these wait only for the parser, and ours follow references.
    DocumentSymbolProvider: Linked,
    FoldingRangeProvider: Linked,
    Formatter: Linked,
  });
}

class LangshawLanguageServer extends DefaultLanguageServer {
  /** Without `changeNotifications`, a client does not tell of a folder that is added later. */
  protected override buildInitializeResult(params: InitializeParams): InitializeResult {
    const { capabilities } = super.buildInitializeResult(params);
    const workspaceFolders = { supported: true, changeNotifications: true };
    return { capabilities: { ...capabilities, workspace: { ...capabilities.workspace, workspaceFolders } } };
  }
}

function createServices(host: Host, context: ServerContext, revisions: Revisions): LangiumSharedServices {
  const revisionOf = ({ textDocument, text }: Source): Revision | undefined => {
    const revision = revisions.get(textDocument.uri);
    return revision?.analysis.text === text ? revision : undefined;
  };
  const results: EngineResults = {
    verificationOf: (source) => revisionOf(source)?.verification,
    compilationOf(source) {
      const compilation = revisionOf(source)?.compilation;
      return isFailure(compilation) ? undefined : compilation;
    },
    async refutationsOf(source, patienceMs) {
      const builder = services.shared.workspace.DocumentBuilder as LangshawDocumentBuilder;
      const find = async (): Promise<Refutations | undefined> => {
        await builder.latestRevision(source.textDocument.uri);
        return revisionOf(source)?.refuted();
      };
      return revisionOf(source)?.refutations ?? within(patienceMs, find());
    },
    async relianceOn(source, action, patienceMs) {
      const builder = services.shared.workspace.DocumentBuilder as LangshawDocumentBuilder;
      const find = async (): Promise<{ reliance?: Reliance }> => {
        await builder.latestRevision(source.textDocument.uri);
        return { reliance: await revisionOf(source)?.relianceOn(action, false) };
      };
      const answer = await within(patienceMs, find());
      return answer ? answer.reliance : 'pending';
    },
  };
  class SwitchableInlayHintProvider extends LangshawInlayHintProvider {
    override async getInlayHints(document: LangiumDocument, params: InlayHintParams): Promise<InlayHint[] | undefined> {
      return context.settings().inlayHints ? super.getInlayHints(document, params) : [];
    }
  }
  const services = createLangshawServices(host, {
    results,
    shared: {
      workspace: {
        ConfigurationProvider: (shared) => new SettingsProvider(shared),
        DocumentBuilder: (shared) => new LangshawDocumentBuilder(shared, revisions),
        LangiumDocuments: (shared) => new LangshawDocuments(shared),
        WorkspaceManager: (shared) => new LangshawWorkspaceManager(shared),
      },
      lsp: {
        DocumentUpdateHandler: (shared) => new LangshawDocumentUpdateHandler(shared),
        LanguageServer: (shared) => new LangshawLanguageServer(shared),
        WorkspaceSymbolProvider: (shared) => new LangshawWorkspaceSymbolProvider(shared, revisions),
      },
    },
    language: {
      lsp: {
        CodeActionProvider: () => new LangshawCodeActionProvider(revisions, context),
        InlayHintProvider: () => new SwitchableInlayHintProvider(results),
      },
    },
  });
  return services.shared;
}

function publish(revision: Revision, { connection, manual }: Host): void {
  const { uri, version } = revision.edit;
  const findings = findingsOf(revision);
  const diagnostics = sortAndCap(findings).map((finding) => diagnosticOf(revision.analysis, finding, manual));
  ignoreFailure(connection.sendDiagnostics({ uri, version, diagnostics }));
  ignoreFailure(connection.sendNotification(ReportNotification, reportOf(revision, findings)));
}

/** A message fails only where the client has gone or refuses it, and then there is nobody to tell. */
function ignoreFailure(sending: Promise<unknown>): void {
  sending.catch(() => undefined);
}
