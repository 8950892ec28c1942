// Safety, liveness and the requirements of each protocol, as tests in VS Code's Testing view and in the gutter.
// The results of an open protocol follow its edits. Running a test opens its protocol, which has it verified.
import type { Check, Report } from '@langshaw/server';
import {
  type CancellationToken,
  Disposable,
  type TestItem,
  TestMessage,
  type TestRun,
  TestRunProfileKind,
  TestRunRequest,
  tests,
  type TextDocument,
  Uri,
  workspace,
} from 'vscode';
import { lastPartOf } from './files';
import { toRange } from './links';
import { isProtocol, type Server } from './server';

const PROTOCOL_FILES = '**/*.lsh';
const SKIPPED_FILES = '{**/node_modules/**,**/.*/**}';
/** Each update is a test run in VS Code's history, so we wait until the user pauses. */
const PAUSE_MS = 300;

export class TestingView implements Disposable {
  private readonly controller = tests.createTestController('langshaw', 'Langshaw');
  /** For each protocol, the results that the view shows. */
  private readonly shown = new Map<string, string>();
  private readonly timers = new Map<string, ReturnType<typeof setTimeout>>();
  /** The runs that the user has started. The view sums up only the newest run, so no other may start meanwhile. */
  private activeRuns = 0;
  private readonly listeners: Disposable;

  constructor(private readonly server: Server) {
    const { controller } = this;
    const watcher = workspace.createFileSystemWatcher(PROTOCOL_FILES, false, true, true);
    // A folder that is deleted or moved gives one event for itself, and none for its files.
    const anyPath = workspace.createFileSystemWatcher('**', true, true, false);
    controller.resolveHandler = (item) => (item?.uri ? void this.open(item.uri) : this.findProtocols());
    controller.refreshHandler = () => this.findProtocols();
    controller.createRunProfile('Verify', TestRunProfileKind.Run, (request, token) => this.run(request, token), true);
    this.listeners = Disposable.from(
      controller,
      watcher,
      watcher.onDidCreate((uri) => this.itemOf(uri)),
      anyPath,
      anyPath.onDidDelete((uri) => this.remove(uri)),
      workspace.onDidRenameFiles(() => this.findProtocols()),
      workspace.onDidCloseTextDocument((document) => this.didClose(document)),
      server.onDidChange((uri) => this.followLater(uri)),
    );
  }

  dispose(): void {
    for (const timer of this.timers.values()) clearTimeout(timer);
    this.listeners.dispose();
  }

  private async findProtocols(): Promise<void> {
    const files = await workspace.findFiles(PROTOCOL_FILES, SKIPPED_FILES).then(undefined, (): Uri[] => []);
    for (const uri of files) this.itemOf(uri);
  }

  private itemOf(uri: Uri): TestItem {
    let item = this.controller.items.get(uri.toString());
    if (!item) {
      item = this.controller.createTestItem(uri.toString(), lastPartOf(uri), uri);
      item.canResolveChildren = true;
      item.description = workspace.asRelativePath(uri).split('/').slice(0, -1).join('/');
      this.controller.items.add(item);
    }
    return item;
  }

  /** The protocol at this address, or all in the folder there. */
  private remove(uri: Uri): void {
    const addresses = [...this.controller.items].map(([address]) => address);
    for (const address of addresses.filter((own) => `${own}/`.startsWith(`${uri.toString()}/`))) {
      this.controller.items.delete(address);
      this.shown.delete(address);
    }
  }

  /** The results were about the editor's text, which may not be the file's. So they are marked as out of date. */
  private didClose({ uri }: TextDocument): void {
    const item = this.controller.items.get(uri.toString());
    if (!item) return;
    this.shown.delete(item.id);
    if (workspace.getWorkspaceFolder(uri)) this.controller.invalidateTestResults(item);
    else this.remove(uri);
  }

  private followLater(address: string): void {
    clearTimeout(this.timers.get(address));
    this.timers.set(
      address,
      setTimeout(() => this.follow(address), PAUSE_MS),
    );
  }

  private follow(address: string): void {
    if (this.activeRuns > 0) return this.followLater(address);
    this.timers.delete(address);
    const document = workspace.textDocuments.find(({ uri }) => uri.toString() === address);
    // The old side of a diff is no protocol of the workspace.
    const report = document && document.uri.scheme !== 'git' ? this.server.reportOn(document) : undefined;
    if (!report) return;
    const items = this.listChecks(report);
    if (this.shown.get(address) === resultsOf(report)) return;
    const run = this.controller.createTestRun(new TestRunRequest(items), report.name, false);
    // VS Code would print each message into the editor, beside the squiggle that says the same.
    this.record(run, report, items, { withMessages: false });
    run.end();
  }

  private async run(request: TestRunRequest, token: CancellationToken): Promise<void> {
    const run = this.controller.createTestRun(request, undefined, false);
    this.activeRuns++;
    if (!request.include) await this.findProtocols();
    const asked = request.include ?? [...this.controller.items].map(([, item]) => item);
    for (const file of new Set(asked.map((item) => item.parent ?? item))) {
      if (!file.uri || request.exclude?.includes(file) || token.isCancellationRequested) continue;
      const document = await this.open(file.uri);
      const report = document && (await this.finalReportOn(document, token));
      if (report) this.record(run, report, this.listChecks(report), { withMessages: true });
      else if (!token.isCancellationRequested) run.errored(file, new TestMessage('This file cannot be verified.'));
    }
    this.activeRuns--;
    run.end();
  }

  private async open(uri: Uri): Promise<TextDocument | undefined> {
    const document = await workspace.openTextDocument(uri).then(undefined, () => undefined);
    return document && isProtocol(document) ? document : undefined;
  }

  /** Undefined where the run is cancelled, the document is closed or the server stops first. */
  private finalReportOn(document: TextDocument, token: CancellationToken): Promise<Report | undefined> {
    return new Promise((resolve) => {
      const look = (): void => {
        const report = this.server.reportOn(document);
        const isFinal = report?.checks.every(({ verdict }) => verdict !== 'pending');
        if (!isFinal && !token.isCancellationRequested && !document.isClosed && !this.server.isStopped) return;
        listeners.dispose();
        resolve(isFinal ? report : undefined);
      };
      const listeners = Disposable.from(this.server.onDidChange(look), token.onCancellationRequested(look));
      look();
    });
  }

  /** Returns an item for each check. Its id is its title, so that it outlasts edits elsewhere. */
  private listChecks({ uri, checks }: Report): TestItem[] {
    const file = this.itemOf(Uri.parse(uri));
    const items = checks.map(({ title, range, problems }, index) => {
      const id = `${title} ${checks.slice(0, index).filter((other) => other.title === title).length}`;
      const item = file.children.get(id) ?? this.controller.createTestItem(id, title, file.uri);
      return Object.assign(item, {
        range: toRange(range),
        // VS Code keeps the old text where it is given undefined.
        description: problems[0] ?? '',
        sortText: String(index).padStart(5, '0'),
      });
    });
    file.children.replace(items);
    return items;
  }

  private record(run: TestRun, report: Report, items: TestItem[], options: { withMessages: boolean }): void {
    this.shown.set(report.uri, resultsOf(report));
    for (const [index, { verdict, problems }] of report.checks.entries()) {
      const messages = options.withMessages ? problems.map((problem) => new TestMessage(problem)) : [];
      if (verdict === 'holds') run.passed(items[index]);
      else if (verdict === 'violated' || problems.length > 0) run.failed(items[index], messages);
      else run.skipped(items[index]);
    }
  }
}

function resultsOf({ checks }: { checks: Check[] }): string {
  return JSON.stringify(checks.map(({ title, verdict, problems }) => [title, verdict, problems]));
}
