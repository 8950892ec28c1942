// The entry of the server process. It talks as its arguments say: --stdio or --node-ipc.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { NodeFileSystem } from 'langium/node';
import { createConnection, ProposedFeatures } from 'vscode-languageserver/node';
import { startServer } from '../server';
import { spawnThread } from './spawn';

startServer({
  ...NodeFileSystem,
  connection: createConnection(ProposedFeatures.all),
  spawn: spawnThread,
  manual: pathToFileURL(join(__dirname, '..', 'docs', 'diagnostics.md')).href,
});
