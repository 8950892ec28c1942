// The extension, put together.
import type { Report } from '@langshaw/server';
import { commands, type ExtensionContext, type TextDocument, type Uri, window } from 'vscode';
import { provideLogViews } from './audit/reveal-line';
import { Baselines } from './baselines';
import { compileToFile } from './bspl/compile-to-file';
import { linkPreviews } from './bspl/links';
import { Previews } from './bspl/previews';
import { restorePreviews } from './bspl/restore-previews';
import { generateAgentsFor } from './commands/agents';
import { auditLogs } from './commands/audit';
import { askForQuery } from './commands/find';
import { explainCode, newProtocol, openExample, openManual, showRepairs } from './commands/learning';
import { compareWith, exportReport } from './commands/review';
import { Diagrams } from './diagrams';
import { Explorer } from './explorer/explorer';
import { Focus } from './focus';
import type { Host } from './host';
import { Moves } from './moves';
import { Server } from './server';
import { offerShortcuts } from './shortcuts';
import { showStatus } from './status-bar';
import { TestingView } from './testing-view';

/** What other extensions, and the tests, can ask. */
export interface Api {
  /** Undefined until the server has read this very version of the text. */
  reportOn: (document: TextDocument) => Report | undefined;
}

let running: Server | undefined;

export async function activateWith(context: ExtensionContext, host: Host): Promise<Api> {
  const server = (running = new Server(host));
  const diagrams = new Diagrams(host, context.extensionUri);
  const previews = new Previews(server);
  const baselines = new Baselines(host, context.workspaceState);
  const explorer = new Explorer(server, diagrams, baselines, context.extensionUri);
  const moves = new Moves();
  const focus = new Focus(explorer);
  const onProtocol = (name: string, run: (document: TextDocument, subject?: string) => unknown): void => {
    context.subscriptions.push(
      commands.registerCommand(`langshaw.${name}`, async (uri?: Uri | string, subject?: unknown) => {
        const document = await focus.resolve(uri);
        if (document) return run(document, typeof subject === 'string' ? subject : undefined);
        void window.showInformationMessage('Open a Langshaw protocol first.');
      }),
    );
  };
  onProtocol('compile', (document) => compileToFile(server, document));
  onProtocol('generateAgents', (document) => generateAgentsFor(server, document, host.home));
  onProtocol('showDiagram', (document) => explorer.show(document, { tab: 'diagram' }));
  onProtocol('showOutcomes', (document) => explorer.show(document, { tab: 'outcomes' }));
  onProtocol('compareWith', async (document) => {
    if (await compareWith(baselines, document)) explorer.show(document, { tab: 'outcomes' });
  });
  onProtocol('exportReport', (document) => exportReport(server, diagrams, baselines, document));
  onProtocol('showWhoSeesWhat', (document) => explorer.show(document, { tab: 'visibility' }));
  onProtocol('openPreview', (document) => previews.open(document));
  onProtocol('showCounterexample', (document, violation) => explorer.show(document, { tab: 'lanes', violation }));
  onProtocol('showRace', (document, race) => explorer.show(document, { tab: 'network', race }));
  onProtocol('explore', (document) => explorer.show(document, { tab: 'branches' }));
  onProtocol('find', async (document, given) => {
    const query = given ?? (await askForQuery(server, document));
    if (query !== undefined) explorer.show(document, { tab: 'lanes', query });
  });
  onProtocol('audit', (document) =>
    auditLogs(server, document, (audit) => explorer.show(document, { tab: 'lanes', audit })),
  );
  onProtocol('showRepairs', (document) => showRepairs(server, document));
  onProtocol('cancelVerification', (document) => server.cancelVerification(document));
  onProtocol('verifyAgain', (document) => server.verifyAgain(document));
  context.subscriptions.push(
    server,
    diagrams,
    baselines,
    previews,
    explorer,
    focus,
    moves,
    moves.onDidMove((move) => baselines.follow(move)),
    moves.onDidMove((move) => previews.follow(move)),
    moves.onDidMove((move) => explorer.follow(move)),
    linkPreviews(previews),
    provideLogViews(),
    showStatus(server, focus),
    new TestingView(server),
    commands.registerCommand('langshaw.newProtocol', newProtocol),
    commands.registerCommand('langshaw.openExample', (name?: unknown) => openExample(context.extensionUri, name)),
    commands.registerCommand('langshaw.openManual', () => openManual(context.extensionUri)),
    commands.registerCommand('langshaw.explainCode', (code: unknown) =>
      explainCode(context.extensionUri, String(code)),
    ),
  );
  await server.start();
  // The hover that is registered last is shown first, and these links must not be buried.
  context.subscriptions.push(offerShortcuts(server), restorePreviews(context.workspaceState));
  return { reportOn: (document) => server.reportOn(document) };
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
