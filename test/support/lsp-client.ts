// A client of the bundled language server, over standard input and output.
import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { Report } from '@langshaw/server';
import {
  type ClientCapabilities,
  createMessageConnection,
  type Diagnostic,
  type InitializeParams,
  type MessageConnection,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver-protocol/node';

/** A report, and the diagnostics that came with it. */
export type Result = Report & { diagnostics: Diagnostic[] };

export interface StartOptions {
  folder?: string;
  settings?: object;
  nodeFlags?: string[];
  /** Replaces parts of the `initialize` request. */
  initialize?: Partial<InitializeParams>;
}

/** What a full editor declares. */
export const RICH: ClientCapabilities = {
  workspace: { configuration: true },
  textDocument: {
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ['quickfix'] } }, isPreferredSupport: true },
    completion: { completionItem: { snippetSupport: true, documentationFormat: ['markdown'] } },
    definition: { linkSupport: true },
    documentSymbol: { hierarchicalDocumentSymbolSupport: true },
    hover: { contentFormat: ['markdown'] },
    publishDiagnostics: { relatedInformation: true, codeDescriptionSupport: true, tagSupport: { valueSet: [1, 2] } },
    rename: { prepareSupport: true },
  },
};

export class Client {
  readonly results: Result[] = [];
  readonly diagnostics = new Map<string, Diagnostic[]>();
  readonly connection: MessageConnection;
  readonly process: ChildProcess;
  stderr = '';
  private readonly versions = new Map<string, number>();
  private readonly waiting = new Set<(result: Result) => void>();

  /** The server runs on the Node that the user has, not on the newer one of the tools. */
  constructor(nodeFlags: string[] = []) {
    const child = spawn(process.env.npm_node_execpath ?? process.execPath, [
      ...nodeFlags,
      join('dist', 'cli.js'),
      'lsp',
      '--stdio',
    ]);
    this.process = child;
    child.stderr.on('data', (chunk: Buffer) => (this.stderr += chunk.toString()));
    this.connection = createMessageConnection(
      new StreamMessageReader(child.stdout),
      new StreamMessageWriter(child.stdin),
    );
    this.connection.onNotification(
      'textDocument/publishDiagnostics',
      ({ uri, diagnostics }: { uri: string; diagnostics: Diagnostic[] }) => void this.diagnostics.set(uri, diagnostics),
    );
    this.connection.onNotification('langshaw/report', (report: Report) => {
      const result = { ...report, diagnostics: this.diagnostics.get(report.uri) ?? [] };
      this.results.push(result);
      for (const listener of this.waiting) listener(result);
    });
    this.connection.listen();
  }

  static async start({ folder, settings, nodeFlags, initialize }: StartOptions = {}): Promise<Client> {
    const client = new Client(nodeFlags);
    client.connection.onRequest('workspace/configuration', () => [settings ?? {}]);
    const workspaceFolders = folder === undefined ? null : [{ uri: folder, name: 'protocols' }];
    await client.connection.sendRequest('initialize', {
      processId: null,
      rootUri: null,
      workspaceFolders,
      capabilities: RICH,
      ...initialize,
    });
    await client.connection.sendNotification('initialized', {});
    // By the second answer the server has asked for its settings, and has them.
    for (let round = 0; round < 2; round++)
      await client.connection.sendRequest('langshaw/locate', { uri: 'untitled:none', actions: [] });
    return client;
  }

  /** Opens the document, or replaces its text. */
  write(uri: string, text: string): void {
    const version = (this.versions.get(uri) ?? 0) + 1;
    this.versions.set(uri, version);
    if (version === 1)
      void this.connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'langshaw', version, text },
      });
    else
      void this.connection.sendNotification('textDocument/didChange', {
        textDocument: { uri, version },
        contentChanges: [{ text }],
      });
  }

  close(uri: string): Promise<void> {
    this.versions.delete(uri);
    this.results.splice(0, Infinity, ...this.results.filter((result) => result.uri !== uri));
    return this.connection.sendNotification('textDocument/didClose', { textDocument: { uri } });
  }

  /** The first result about the current text that passes the test. By default, the verdict. */
  result(uri: string, test = ({ status }: Result): unknown => status !== 'verifying'): Promise<Result> {
    const passes = (result: Result): unknown =>
      result.uri === uri && result.version === this.versions.get(uri) && test(result);
    return new Promise((resolve) => {
      const listener = (result: Result): void => {
        if (passes(result) && this.waiting.delete(listener)) resolve(result);
      };
      this.waiting.add(listener);
      this.results.forEach(listener);
    });
  }

  request<Answer>(method: string, uri: string, params: object = {}): Promise<Answer> {
    return this.connection.sendRequest(
      method,
      method.startsWith('langshaw/') ? { uri, ...params } : { textDocument: { uri }, ...params },
    );
  }

  /** The server's exit status. */
  async stop(): Promise<number> {
    const exited = once(this.process, 'exit');
    await this.connection.sendRequest('shutdown');
    await this.connection.sendNotification('exit');
    const [status] = (await exited) as [number];
    this.connection.dispose();
    return status;
  }
}
