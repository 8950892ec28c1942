// The extension's entry in a browser. The server and its verifiers are web workers, all started here.
import type { Death, FromServer, Greeting, Introduction } from '@langshaw/server/browser/relay';
import { type ExtensionContext, Uri } from 'vscode';
import { BrowserMessageReader, BrowserMessageWriter, LanguageClient, type MessageTransports } from 'vscode-languageclient/browser';
import { activateWith, type Api } from './activate';

export { deactivate } from './activate';

export function activate(context: ExtensionContext): Promise<Api> {
  const workers = new Map<number | 'server', Worker>();
  const start = (id: number | 'server', script: string): Worker => {
    const worker = new Worker(Uri.joinPath(context.extensionUri, 'dist', 'web', script).toString(true));
    workers.set(id, worker);
    return worker;
  };
  const end = (id: number | 'server'): void => {
    workers.get(id)?.terminate();
    workers.delete(id);
  };
  const endAll = (): void => [...workers.keys()].forEach(end);
  const connect = (): Promise<MessageTransports> => {
    endAll();
    const server = start('server', 'server.js');
    server.onmessage = ({ data }: MessageEvent<FromServer>): void => {
      if ('terminate' in data) return end(data.terminate);
      const verifier = start(data.spawn, 'worker.js');
      verifier.onerror = ({ message }): void => server.postMessage({ died: data.spawn, detail: message } satisfies Death);
      verifier.postMessage({ port: data.port } satisfies Introduction, [data.port]);
    };
    const { port1, port2 } = new MessageChannel();
    server.postMessage({ lsp: port2 } satisfies Greeting, [port2]);
    return Promise.resolve({ reader: new BrowserMessageReader(port1), writer: new BrowserMessageWriter(port1) });
  };
  context.subscriptions.push({ dispose: endAll });
  return activateWith(context, (options) => new LanguageClient('langshaw', 'Langshaw', connect, options));
}
