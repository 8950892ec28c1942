// The server process. It talks over standard input and output, or with --node-ipc to its parent.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { NodeFileSystem } from 'langium/node';
import {
  createConnection,
  IPCMessageReader,
  IPCMessageWriter,
  ProposedFeatures,
  StreamMessageReader,
  StreamMessageWriter,
} from 'vscode-languageserver/node';
import { Session } from '../lsp/session';
import { startServer } from '../server';
import { spawnThread } from './spawn';

const usesIpc = process.argv.includes('--node-ipc');
const session = new Session(usesIpc ? new IPCMessageWriter(process) : new StreamMessageWriter(process.stdout));
const input = usesIpc ? new IPCMessageReader(process) : new StreamMessageReader(process.stdin);
// An editor that has gone sends no "exit".
input.onClose(() => process.exit(session.isShutDown ? 0 : 1));

startServer({
  ...NodeFileSystem,
  connection: createConnection(ProposedFeatures.all, input, session.writer, { messageStrategy: session }),
  spawn: spawnThread,
  manual: pathToFileURL(join(__dirname, '..', 'docs', 'diagnostics.md')).href,
});
