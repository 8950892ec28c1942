// The extension's entry in a browser. The server and its verifiers are web workers, all started here.
import type { WorkerExit, WorkerCommand, InitMessage, WorkerInitMessage } from '@langshaw/server';
import { type ExtensionContext, Uri, workspace } from 'vscode';
import {
  BrowserMessageReader,
  BrowserMessageWriter,
  LanguageClient,
  type MessageTransports,
} from 'vscode-languageclient/browser';
import { activateWith, type Api } from './activate';
import { ANSWER, type DotReply, type DotThread } from './host';

export { deactivate } from './activate';

export async function activate(context: ExtensionContext): Promise<Api> {
  const [serverScript, verifierScript] = await Promise.all(
    ['server.js', 'worker.js'].map((name) => load(context, name)),
  );
  const workers = new Map<number | 'server', Worker>();
  const start = (id: number | 'server', script: string): Worker => {
    const worker = new Worker(script, { name: id === 'server' ? 'Langshaw server' : 'Langshaw verifier' });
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
    const server = start('server', serverScript);
    server.onmessage = ({ data }: MessageEvent<WorkerCommand>): void => {
      if ('terminate' in data) return end(data.terminate);
      const verifier = start(data.spawn, verifierScript);
      verifier.onerror = ({ message }): void =>
        server.postMessage({ exited: data.spawn, detail: message } satisfies WorkerExit);
      verifier.postMessage({ port: data.port } satisfies WorkerInitMessage, [data.port]);
    };
    const { port1, port2 } = new MessageChannel();
    server.postMessage({ lsp: port2 } satisfies InitMessage, [port2]);
    return Promise.resolve({ reader: new BrowserMessageReader(port1), writer: new BrowserMessageWriter(port1) });
  };
  context.subscriptions.push({ dispose: endAll });
  return activateWith(context, {
    createClient: (options) => new LanguageClient('langshaw', 'Langshaw', connect, options),
    startGraphviz,
  });
}

function startGraphviz(script: string, onReply: (reply: DotReply) => void): DotThread {
  const listener = `onmessage = ({ data }) => (${ANSWER})(data).then((reply) => postMessage(reply));`;
  const address = URL.createObjectURL(new Blob([script, '\n', listener], { type: 'text/javascript' }));
  const worker = new Worker(address, { name: 'Langshaw layout' });
  worker.onmessage = ({ data }: MessageEvent<DotReply>): void => onReply(data);
  worker.onerror = ({ message }): void => onReply({ error: message });
  const terminate = (): void => {
    worker.terminate();
    URL.revokeObjectURL(address);
  };
  return { post: (request) => worker.postMessage(request), terminate };
}

/** An address from which a worker can start, wherever the extension is kept, and with no fetch after each cancellation. */
async function load({ extensionUri }: ExtensionContext, name: string): Promise<string> {
  const bytes = await workspace.fs.readFile(Uri.joinPath(extensionUri, 'dist', 'web', name));
  return URL.createObjectURL(new Blob([new Uint8Array(bytes)], { type: 'text/javascript' }));
}
