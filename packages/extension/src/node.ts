// The extension's entry on a desktop or a remote machine. The server is a process of its own.
import type { ExtensionContext } from 'vscode';
import { LanguageClient, TransportKind } from 'vscode-languageclient/node';
import { activateWith, type Api } from './activate';

export { deactivate } from './activate';

export function activate(context: ExtensionContext): Promise<Api> {
  const run = { module: context.asAbsolutePath('dist/server.js'), transport: TransportKind.ipc };
  // The client picks `debug` when the extension itself is being debugged. .vscode/launch.json attaches to this port.
  const server = { run, debug: { ...run, options: { execArgv: ['--inspect=127.0.0.1:6009'] } } };
  return activateWith(context, (options) => new LanguageClient('langshaw', 'Langshaw', server, options));
}
