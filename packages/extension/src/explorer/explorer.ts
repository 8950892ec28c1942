// The one explorer panel. It relays between the webview and the server, and knows no semantics.
import { clip } from '@langshaw/core';
import {
  CancellationTokenSource,
  commands,
  Disposable,
  EventEmitter,
  type TextDocument,
  Uri,
  type WebviewPanel,
  window,
  workspace,
} from 'vscode';
import { revealLine } from '../audit/reveal-line';
import type { Baselines } from '../baselines';
import type { Diagrams } from '../diagrams';
import { columnBeside, revealIn, toRange } from '../links';
import type { Server } from '../server';
import { addRequirement } from './add-requirement';
import { exportPicture, exportTableau } from './export';
import { Highlighter } from './highlighter';
import type { FromWebview, Target, ToWebview } from './messages';
import { pageOf } from './page';

const VIEW_TYPE = 'langshaw.explorer';

export class Explorer implements Disposable {
  private readonly activations = new EventEmitter<void>();
  /** Fires whenever `activeDocument` may have changed. */
  readonly onDidChangeActiveDocument = this.activations.event;
  private panel?: WebviewPanel;
  private uri?: Uri;
  private ready = false;
  /** Waits for the page to load. */
  private target?: Target;
  private readonly questions = new Map<number, CancellationTokenSource>();
  private layingOut?: AbortController;
  /** Only the answer to the last one is sent. */
  private baselineRequests = 0;
  private readonly highlighter: Highlighter;
  private readonly listeners: Disposable;

  constructor(
    private readonly server: Server,
    private readonly diagrams: Diagrams,
    private readonly baselines: Baselines,
    private readonly extensionUri: Uri,
  ) {
    this.highlighter = new Highlighter(server);
    this.listeners = Disposable.from(
      this.activations,
      this.highlighter,
      server.onDidChange((uri) => uri === this.uri?.toString() && this.sendContext()),
      baselines.onDidChange(() => this.sendBaseline()),
      window.onDidChangeTextEditorSelection(({ textEditor: { document, selection } }) => {
        const { line, character } = selection.active;
        if (document === this.document) this.send({ type: 'cursor', line, character });
      }),
      window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel, state: { uri?: string } | undefined) => this.restore(panel, state?.uri),
      }),
    );
  }

  get activeDocument(): TextDocument | undefined {
    return this.panel?.active ? this.document : undefined;
  }

  show(document: TextDocument, target: Target): void {
    [this.uri, this.target] = [document.uri, target];
    const column = columnBeside(document);
    if (this.panel) this.panel.reveal(this.panel.visible ? this.panel.viewColumn : column);
    else this.adopt(window.createWebviewPanel(VIEW_TYPE, 'Explorer', column, { retainContextWhenHidden: true }));
    void this.announceProtocol();
  }

  follow(move: (uri: Uri) => Uri | undefined): void {
    this.uri = this.uri && (move(this.uri) ?? this.uri);
    void this.announceProtocol();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private get document(): TextDocument | undefined {
    return workspace.textDocuments.find(({ uri }) => uri.toString() === this.uri?.toString());
  }

  private async restore(panel: WebviewPanel, uri?: string): Promise<void> {
    if (this.panel || uri === undefined) return void panel.dispose();
    this.uri = Uri.parse(uri);
    this.adopt(panel);
    // Where the file is gone, the panel says that its protocol is closed.
    await workspace.openTextDocument(this.uri).then(undefined, () => undefined);
    await this.announceProtocol();
  }

  /** Tells the listeners and the page which protocol the panel now has. */
  private announceProtocol(): Promise<void> {
    this.activations.fire();
    this.sendContext();
    return this.sendBaseline();
  }

  private adopt(panel: WebviewPanel): void {
    [this.panel, this.ready] = [panel, false];
    panel.webview.options = { enableScripts: true, localResourceRoots: [] };
    void pageOf(this.extensionUri).then((page) => this.panel === panel && (panel.webview.html = page));
    panel.webview.onDidReceiveMessage((message: FromWebview) => this.receive(message));
    panel.onDidChangeViewState(() => this.highlighter.setVisible(panel.visible));
    panel.onDidChangeViewState(() => this.activations.fire());
    panel.onDidDispose(() => {
      this.panel = undefined;
      this.activations.fire();
      this.highlighter.setVisible(false);
      for (const question of this.questions.values()) question.cancel();
    });
    this.highlighter.setVisible(panel.visible);
  }

  private send(message: ToWebview): void {
    if (this.ready) void this.panel?.webview.postMessage(message);
  }

  private sendContext(): void {
    const { panel, uri, document, target } = this;
    if (!panel || !uri || !this.ready) return;
    const report = document && this.server.reportOn(document);
    if (report?.name) panel.title = `Explore ${clip(report.name, 30)}`;
    this.send({ type: 'context', uri: uri.toString(), report, closed: !document });
    if (target) this.send({ type: 'show', target });
    this.target = undefined;
  }

  private async sendBaseline(): Promise<void> {
    const { document, panel } = this;
    if (!document || !panel) return;
    const request = ++this.baselineRequests;
    const baseline = await this.baselines.of(document);
    if (request === this.baselineRequests) this.send({ type: 'baseline', uri: document.uri.toString(), baseline });
  }

  private async receive(message: FromWebview): Promise<unknown> {
    const { uri } = this;
    if (!uri) return undefined;
    switch (message.type) {
      case 'ready':
        this.ready = true;
        this.sendContext();
        return this.sendBaseline();
      case 'ask': {
        const cancellation = new CancellationTokenSource();
        this.questions.set(message.id, cancellation);
        const answer = await this.server.ask(message.name, uri, message.params, cancellation.token);
        this.questions.delete(message.id);
        return this.send({ type: 'answer', id: message.id, answer });
      }
      case 'cancel':
        return this.questions.get(message.id)?.cancel();
      case 'layOut': {
        this.layingOut?.abort();
        const { signal } = (this.layingOut = new AbortController());
        const layout = await this.diagrams.layOut(message.overview, signal);
        return signal.aborted || this.send({ type: 'layout', layout });
      }
      case 'highlight':
        return this.highlighter.highlight(uri, message.actions);
      case 'export':
        return exportPicture(message, uri);
      case 'exportTableau':
        return exportTableau(this.server, this.diagrams, uri, message.options);
      case 'require':
        return addRequirement(this.server, uri, message.requirement);
      case 'find':
        return commands.executeCommand('langshaw.find', uri);
      case 'revealLine':
        return revealLine(Uri.parse(message.file), message.line);
      case 'reveal': {
        const document = await workspace.openTextDocument(uri);
        if (message.line !== undefined) {
          const { range } = document.lineAt(Math.min(message.line, document.lineCount) - 1);
          return revealIn(document, range, true);
        }
        const answer = await this.server.ask('locate', uri, {
          actions: message.action === undefined ? [] : [message.action],
        });
        return revealIn(document, 'value' in answer ? answer.value.map(toRange).at(0) : undefined, true);
      }
    }
  }
}
