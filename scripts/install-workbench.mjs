// Installs code-server, which is VS Code in a browser, under tools/code-server. It takes about a minute, once.
import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, npm, root } from './lib/tools.mjs';

const home = join(root, 'tools', 'code-server');
const vscode = join(home, 'node_modules', 'code-server', 'lib', 'vscode');
const stamp = join(home, 'node_modules', '.installed');
const lock = readFileSync(join(home, 'package-lock.json'), 'utf8');

if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== lock) {
  console.error('Installing code-server. This happens once.');
  // Its own install script downloads ripgrep, so the steps of that script are taken here one by one.
  npm(['ci', '--ignore-scripts'], home);
  npm(['rebuild', 'argon2'], home, { npm_config_build_from_source: 'true' });
  npm(['install', '--omit=dev', '--ignore-scripts'], vscode);
  npm(['install', '--omit=dev', '--ignore-scripts'], join(vscode, 'extensions'));
  rmSync(join(vscode, 'node_modules.asar'), { force: true });
  symlinkSync(join(vscode, 'node_modules'), join(vscode, 'node_modules.asar'), 'junction');
  npm(['rebuild', '@vscode/spdlog', 'native-watchdog'], vscode);
  // The terminal. Its own install script would also fetch a node-gyp, for files that only its developers need.
  npm(['explore', 'node-pty', '--', 'node-gyp', 'rebuild'], vscode);
  const ripgrep = findProgram('rg');
  const bin = join(vscode, 'node_modules', '@vscode', 'ripgrep', 'bin');
  mkdirSync(bin, { recursive: true });
  if (ripgrep) copyFileSync(ripgrep, join(bin, 'rg'));
  else console.error('ripgrep (rg) is not on the path, so the workbench cannot search across files.');
  writeFileSync(stamp, lock);
}
