// The language server as the rest of the extension sees it: reports that are never about older text, and questions.
import { messageOf } from '@langshaw/core';
import {
  type AnswerTo,
  CancelNotification,
  type ParamsOf,
  type Question,
  type Report,
  ReportNotification,
  requestType,
  VerifyAgainNotification,
} from '@langshaw/server';
import {
  type CancellationToken,
  type Diagnostic,
  Disposable,
  EventEmitter,
  type TextDocument,
  type Uri,
  workspace,
} from 'vscode';
import { type BaseLanguageClient, State } from 'vscode-languageclient';
import type { Host } from './host';
import { commandUri } from './links';

export class Server implements Disposable {
  private readonly changes = new EventEmitter<string>();
  /** Fires with a document's address whenever `reportOn` may have a new answer for it. */
  readonly onDidChange = this.changes.event;
  private readonly reports = new Map<string, Report>();
  private readonly client: BaseLanguageClient;
  private readonly listeners: Disposable;
  private stopped = false;

  constructor({ createClient }: Host) {
    this.client = createClient({
      documentSelector: [{ language: 'langshaw' }],
      synchronize: { configurationSection: 'langshaw' },
      // The old side of a diff is nothing that the user can mend.
      middleware: {
        handleDiagnostics: (uri, diagnostics, next) =>
          next(uri, uri.scheme === 'git' ? [] : diagnostics.map(linkedToManual)),
      },
    });
    this.listeners = Disposable.from(
      this.changes,
      this.client.onNotification(ReportNotification, (report) => this.update(report.uri, report)),
      this.client.onDidChangeState(({ newState }) => {
        this.stopped = newState !== State.Running && newState !== State.Starting;
        for (const { uri } of workspace.textDocuments.filter(isProtocol)) this.update(uri.toString(), undefined);
      }),
      workspace.onDidChangeTextDocument(
        ({ document, contentChanges }) =>
          isProtocol(document) && contentChanges.length > 0 && this.changes.fire(document.uri.toString()),
      ),
      workspace.onDidCloseTextDocument(
        ({ uri }) => this.reports.has(uri.toString()) && this.update(uri.toString(), undefined),
      ),
    );
  }

  get isStopped(): boolean {
    return this.stopped;
  }

  start(): Promise<void> {
    return this.client.start();
  }

  async stop(): Promise<void> {
    if (this.client.isRunning()) await this.client.stop();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  reportOn(document: TextDocument): Report | undefined {
    const report = this.reports.get(document.uri.toString());
    return report?.version === document.version && !document.isClosed ? report : undefined;
  }

  /** Never rejects. */
  async ask<Name extends Question>(
    name: Name,
    uri: Uri,
    params: ParamsOf<Name>,
    token?: CancellationToken,
  ): Promise<AnswerTo<Name>> {
    const [type, message] = [requestType(name).method, { ...params, uri: uri.toString() }];
    try {
      return await (token
        ? this.client.sendRequest<AnswerTo<Name>>(type, message, token)
        : this.client.sendRequest<AnswerTo<Name>>(type, message));
    } catch (error) {
      return {
        version: -1,
        problem: token?.isCancellationRequested
          ? 'Cancelled.'
          : `The language server did not answer: ${messageOf(error)}`,
      };
    }
  }

  cancelVerification({ uri }: TextDocument): Promise<void> {
    return this.client.sendNotification(CancelNotification, { uri: uri.toString() });
  }

  verifyAgain({ uri }: TextDocument): Promise<void> {
    return this.stopped ? this.start() : this.client.sendNotification(VerifyAgainNotification, { uri: uri.toString() });
  }

  private update(uri: string, report: Report | undefined): void {
    if (report) this.reports.set(uri, report);
    else this.reports.delete(uri);
    this.changes.fire(uri);
  }
}

export function isProtocol({ languageId }: TextDocument): boolean {
  return languageId === 'langshaw';
}

/** The manual ships with the extension, and a command opens it rendered, at the code's section. */
function linkedToManual(diagnostic: Diagnostic): Diagnostic {
  const value = typeof diagnostic.code === 'object' ? diagnostic.code.value : diagnostic.code;
  if (value !== undefined) diagnostic.code = { value, target: commandUri('langshaw.explainCode', value) };
  return diagnostic;
}
