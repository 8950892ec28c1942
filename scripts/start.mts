// Opens the examples with the built extension: in `code` where that is on the path, else in code-server.
import { spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { addressOf, startCodeServer } from './lib/code-server.mts';
import { findProgram, root, run } from './lib/tools.mjs';

const examples = join(root, 'examples');
const first = join(examples, 'library-loan.lsh');
const code = findProgram('code');

if (code) {
  const args = ['--new-window', `--extensionDevelopmentPath=${root}`, examples, first];
  // On Windows `code` is a batch file, which only the command interpreter can run.
  if (code.endsWith('.cmd'))
    spawnSync(
      process.env.ComSpec ?? 'cmd.exe',
      ['/d', '/s', '/c', `"${[code, ...args].map((arg) => `"${arg}"`).join(' ')}"`],
      { stdio: 'inherit', windowsVerbatimArguments: true },
    );
  else run(code, args);
} else if (process.platform === 'win32') {
  console.error(
    'Cannot find "code" on the path, and code-server does not run on Windows. Install VS Code, then run "npm start" again.',
  );
  process.exitCode = 1;
} else {
  await import('./install-workbench.mjs');
  await import('./package.mts');
  const password = randomBytes(12).toString('base64url');
  // As on a desktop. A workbench in a browser would save each keystroke into the clone's own examples.
  const settings = { 'files.autoSave': 'off' };
  const server = await startCodeServer({ withExtension: true, password, settings });
  console.log(
    `\nOpen      ${addressOf(server, examples, { openFile: first })}\nPassword  ${password}\n\nCtrl+C stops the workbench.`,
  );
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => void server.stop().then(() => process.exit(0)));
}
