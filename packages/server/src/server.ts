// The language server, put together. The host supplies what differs between Node and a browser.
import {
  analyse,
  diagnosticOf,
  LangshawGeneratedModule,
  LangshawGeneratedSharedModule,
  LangshawModule,
  LangshawSharedModule,
  sortAndCap,
} from '@langshaw/language';
import { inject } from 'langium';
import {
  createDefaultModule,
  createDefaultSharedModule,
  type DefaultSharedModuleContext,
  type LangiumSharedServices,
  startLanguageServer,
} from 'langium/lsp';
import type { Connection } from 'vscode-languageserver';
import { type Lookup, providers } from './lsp/providers';
import { answerQuestions } from './lsp/questions';
import { LazyDocuments, LazyWorkspace, NoBuilds } from './lsp/workspace';
import { WorkspaceSymbols } from './lsp/workspace-symbols';
import { CancelNotification, ReportNotification, VerifyAgainNotification } from './requests';
import { findingsOf, reportOf } from './results';
import type { Revision, Workshop } from './revision';
import { Revisions } from './revisions';
import { SettingsProvider } from './settings';
import { JobQueue } from './work/job-queue';
import { WorkerPool, type WorkerEvents, type WorkerHandle } from './work/worker-pool';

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
  const workshop: Workshop = {
    pool: new WorkerPool((events) => host.spawn(events, workshop.settings().limits.megabytes)),
    reading: new JobQueue(0),
    verifying: new JobQueue(TURN_MS),
    compiling: new JobQueue(TURN_MS),
    settings: () => shared.workspace.ConfigurationProvider.current,
    analyse: (text, uri) => analyse(text, uri, services),
    publish: (revision) => publish(revision, host),
  };
  const revisions = new Revisions(workshop, (uri) => quietly(connection.sendDiagnostics({ uri, diagnostics: [] })));
  const shared = inject(createDefaultSharedModule(host), LangshawGeneratedSharedModule, LangshawSharedModule, {
    workspace: {
      ConfigurationProvider: (own: LangiumSharedServices) => new SettingsProvider(own),
      LangiumDocuments: (own: LangiumSharedServices) => new LazyDocuments(own, revisions, workshop),
      DocumentBuilder: (own: LangiumSharedServices) => new NoBuilds(own),
      WorkspaceManager: (own: LangiumSharedServices) => new LazyWorkspace(own),
    },
    lsp: {
      DocumentUpdateHandler: () => revisions,
      WorkspaceSymbolProvider: (own: LangiumSharedServices) => new WorkspaceSymbols(own, revisions, workshop),
    },
  });
  const lookup: Lookup = {
    analysisOf: (document) => shared.workspace.LangiumDocuments.analysisOf(document),
    revisionOf: (document) =>
      [revisions.get(document.uri.toString())].find((revision) => revision?.analysis.document === document),
  };
  const services = inject(
    createDefaultModule({ shared }),
    LangshawGeneratedModule,
    LangshawModule,
    providers(lookup, workshop),
  );
  shared.ServiceRegistry.register(services);

  let canRefreshHints = false;
  shared.lsp.LanguageServer.onInitialize(
    ({ capabilities }) => (canRefreshHints = capabilities.workspace?.inlayHint?.refreshSupport ?? false),
  );
  shared.workspace.ConfigurationProvider.changes.event(() => {
    revisions.restart();
    // A worker's heap is sized when it starts.
    workshop.pool.drain();
    if (canRefreshHints) quietly(connection.languages.inlayHint.refresh());
  });
  answerQuestions(connection, revisions, workshop);
  connection.onNotification(CancelNotification, ({ uri }) => revisions.get(uri)?.cancelVerification());
  connection.onNotification(VerifyAgainNotification, ({ uri }) => revisions.restart(uri));
  connection.onShutdown(() => revisions.discardAll());
  startLanguageServer(shared);
}

function publish(revision: Revision, { connection, manual }: Host): void {
  const { uri, version, analysis } = revision;
  const findings = findingsOf(revision);
  quietly(
    connection.sendDiagnostics({
      uri,
      version,
      diagnostics: sortAndCap(findings).map((finding) => diagnosticOf(analysis, finding, manual)),
    }),
  );
  quietly(connection.sendNotification(ReportNotification, reportOf(revision, findings)));
}

/** A message fails only when the client has gone, and then there is nobody to tell. */
function quietly(sending: Promise<unknown>): void {
  sending.catch(() => undefined);
}
