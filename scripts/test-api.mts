// Runs the mocha suite of test/api inside an extension host: that of VS Code where it can be downloaded, else that of
// code-server. LANGSHAW_LAUNCHER=electron or code-server insists on one.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { downloadAndUnzipVSCode } from '@vscode/test-electron';
import { build } from 'esbuild';
import { addressOf, startCodeServer } from './lib/code-server.mts';
import { root } from './lib/tools.mjs';
import { launchBrowser } from './lib/workbench.mts';

const OLDEST_VSCODE = '1.100.3';
const ELECTRON_FLAGS = [
  '--disable-extensions',
  '--disable-updates',
  '--disable-workspace-trust',
  '--skip-welcome',
  '--skip-release-notes',
  '--no-sandbox',
];
const PATIENCE_MS = 300_000;

const suite = join(root, 'out', 'api-suite.cjs');
const home = mkdtempSync(join(tmpdir(), 'langshaw-'));
const folder = mkdtempSync(join(home, 'workspace-'));
const env = { LANGSHAW_RESULTS: join(home, 'results.json') };

await build({
  entryPoints: [join(root, 'test', 'api', 'run.ts')],
  outfile: suite,
  bundle: true,
  platform: 'node',
  target: 'node20',
  external: ['vscode', 'mocha'],
  logLevel: 'warning',
});
const electron = await downloadedVSCode();
console.log(`Launcher: ${electron ? '@vscode/test-electron' : 'code-server'}`);
if (electron) inElectron(electron);
else await inCodeServer();
report();
rmSync(home, { recursive: true, force: true, maxRetries: 5 });

async function downloadedVSCode(): Promise<string | undefined> {
  const wanted = process.env.LANGSHAW_LAUNCHER;
  const hasScreen = process.platform !== 'linux' || process.env.DISPLAY !== undefined;
  if (wanted === 'code-server' || (wanted !== 'electron' && !hasScreen)) return undefined;
  try {
    return await downloadAndUnzipVSCode(OLDEST_VSCODE);
  } catch (error) {
    if (wanted === 'electron') throw error;
    console.log('VS Code cannot be downloaded.');
    return undefined;
  }
}

function inElectron(vscodeExecutablePath: string): void {
  const args = [
    folder,
    ...ELECTRON_FLAGS,
    `--user-data-dir=${join(home, 'data')}`,
    `--extensionDevelopmentPath=${root}`,
    `--extensionTestsPath=${suite}`,
  ];
  // The library's own launcher uses a shell on Windows, which splits a path at its spaces.
  spawnSync(vscodeExecutablePath, args, { stdio: 'inherit', env: { ...process.env, ...env } });
}

async function inCodeServer(): Promise<void> {
  await import('./install-workbench.mjs');
  const server = await startCodeServer({ withExtension: false, env, settings: { 'files.autoSave': 'off' } });
  const browser = await launchBrowser();
  try {
    const page = await browser.newPage();
    await page.goto(addressOf(server, folder, { extensionDevelopmentPath: root, extensionTestsPath: suite }));
    for (const end = Date.now() + PATIENCE_MS; !existsSync(env.LANGSHAW_RESULTS) && Date.now() < end;) await sleep(250);
  } finally {
    await browser.close();
    await server.stop();
  }
}

function report(): void {
  const results = existsSync(env.LANGSHAW_RESULTS)
    ? (JSON.parse(readFileSync(env.LANGSHAW_RESULTS, 'utf8')) as { title: string; error?: string }[])
    : [];
  for (const { title, error } of results) console.log(error === undefined ? `✓ ${title}` : `✕ ${title}\n${error}`);
  const failed = results.filter(({ error }) => error !== undefined).length;
  console.log(
    results.length > 0 ? `${results.length - failed} passed, ${failed} failed` : 'The suite did not run to its end.',
  );
  process.exitCode = results.length > 0 && failed === 0 ? 0 : 1;
}
