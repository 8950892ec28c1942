// The extension's entry on a desktop or a remote machine. The server is a process of its own.
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { Worker } from 'node:worker_threads';
import { Checkout, gitFolderOf } from '@langshaw/review';
import type { ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { activateWith, type Api } from './activate';
import { ANSWER, type DotReply, type DotThread } from './host';

export { deactivate } from './activate';

export function activate(context: ExtensionContext): Promise<Api> {
  const run = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  // The client picks `debug` when the extension itself is being debugged. .vscode/launch.json attaches to this port.
  const server = { run, debug: { ...run, options: { execArgv: ['--inspect=127.0.0.1:6009'] } } };
  return activateWith(context, {
    createClient: (options) => new LanguageClient('langshaw', 'Langshaw', server, options),
    startGraphviz,
    home: homedir(),
    git: { checkout: (...given) => Checkout.of(...given), gitFolderOf, exists: (program) => existsSync(program) },
  });
}

function startGraphviz(script: string, onReply: (reply: DotReply) => void): DotThread {
  const port = 'require("node:worker_threads").parentPort';
  const listener = `${port}.on("message", (request) => (${ANSWER})(request).then((reply) => ${port}.postMessage(reply)));`;
  const worker = new Worker(`${script}\n${listener}`, { eval: true, execArgv: [] });
  worker.on('message', onReply).on('error', ({ message }: Error) => onReply({ error: message }));
  return { post: (request) => worker.postMessage(request), terminate: () => void worker.terminate() };
}
