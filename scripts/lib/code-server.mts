// Runs code-server, which is VS Code in a browser, on loopback and with a home of its own.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { machineNode, root, run } from './tools.mjs';

export const VSIX = join(root, 'langshaw.vsix');

export interface CodeServerOptions {
  /** Installs langshaw.vsix first. */
  withExtension: boolean;
  /** With none, anyone on this machine can connect. */
  password?: string;
  settings?: Record<string, unknown>;
  /** For settings of the scope "machine", which a remote window may ignore among the user's. */
  machineSettings?: Record<string, unknown>;
  env?: Record<string, string>;
}

export interface CodeServer {
  /** As in "127.0.0.1:8080". */
  authority: string;
  /** The folder of the installed extensions. */
  extensions: string;
  stop: () => Promise<void>;
}

const ENTRY = join(root, 'tools', 'code-server', 'node_modules', 'code-server', 'out', 'node', 'entry.js');
/** CODE_SERVER names another version's program. Ours has native modules that are built for the machine's Node. */
const [PROGRAM, ...SCRIPT] = process.env.CODE_SERVER ? [process.env.CODE_SERVER] : [machineNode, ENTRY];
const FLAGS = [
  '--disable-telemetry',
  '--disable-update-check',
  '--disable-getting-started-override',
  '--disable-proxy',
];
const QUIET_SETTINGS = {
  'workbench.startupEditor': 'none',
  'workbench.enableExperiments': false,
  'workbench.tips.enabled': false,
  'telemetry.telemetryLevel': 'off',
  'extensions.autoUpdate': false,
  'extensions.autoCheckUpdates': false,
  'extensions.ignoreRecommendations': true,
  'security.workspace.trust.enabled': false,
  'security.workspace.trust.startupPrompt': 'never',
  'git.enabled': false,
  'json.schemaDownload.enable': false,
  'remote.autoForwardPorts': false,
  'chat.commandCenter.enabled': false,
  'chat.disableAIFeatures': true,
  'chat.agentsControl.enabled': 'hidden',
  'workbench.secondarySideBar.defaultVisibility': 'hidden',
};

export async function startCodeServer({
  withExtension,
  password,
  settings,
  machineSettings = {},
  env,
}: CodeServerOptions): Promise<CodeServer> {
  const home = mkdtempSync(join(tmpdir(), 'langshaw-workbench-'));
  const settingsByScope = { User: { ...QUIET_SETTINGS, ...settings }, Machine: machineSettings };
  for (const [scope, values] of Object.entries(settingsByScope)) {
    mkdirSync(join(home, 'data', scope), { recursive: true });
    writeFileSync(join(home, 'data', scope, 'settings.json'), JSON.stringify(values));
  }
  const folders = Object.fromEntries(
    ['CONFIG', 'DATA', 'CACHE', 'STATE'].map((kind) => [`XDG_${kind}_HOME`, join(home, kind.toLowerCase())]),
  );
  // Started from VS Code's own terminal, it would otherwise hand the folder to that window.
  const inherited = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^(VSCODE_|PORT$|HASHED_PASSWORD$)/.test(name)),
  );
  const environment = { ...inherited, ...folders, ...env, EXTENSIONS_GALLERY: '{}', PASSWORD: password };
  const extensions = join(home, 'extensions');
  const common = [...SCRIPT, '--user-data-dir', join(home, 'data'), '--extensions-dir', extensions];
  if (withExtension)
    run(PROGRAM, [...common, '--install-extension', VSIX], { env: environment, stdio: ['ignore', 'ignore', 2] });
  const child = spawn(
    PROGRAM,
    [...common, '--bind-addr', '127.0.0.1:0', '--auth', password ? 'password' : 'none', ...FLAGS],
    { env: environment, detached: process.platform !== 'win32' },
  );
  const exited = once(child, 'exit');
  const kill = (): void => {
    try {
      // The whole group, because extension hosts wait for hours for their window to come back.
      if (child.pid) process.kill(process.platform === 'win32' ? child.pid : -child.pid, 'SIGKILL');
    } catch {
      // It has ended already.
    }
  };
  process.once('exit', kill);
  let log = '';
  const authority = await new Promise<string>((resolve, reject) => {
    for (const stream of [child.stdout, child.stderr]) {
      stream.on('data', (chunk: Buffer) => {
        const found = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec((log = (log + chunk.toString()).slice(-10_000)));
        if (found) resolve(found[1]);
      });
    }
    void exited.then(() => reject(new Error(`code-server ended before it was ready:\n${log}`)));
  });
  return {
    authority,
    extensions,
    async stop(): Promise<void> {
      kill();
      await exited;
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}

/** The address that opens a folder. `payload` holds what VS Code would get as command-line flags. */
export function addressOf({ authority }: CodeServer, folder: string, payload: Record<string, string> = {}): string {
  const remote = Object.entries(payload).map(([flag, path]) => [flag, `vscode-remote://${authority}${urlPath(path)}`]);
  return `http://${authority}/?${new URLSearchParams({ folder: decodeURIComponent(urlPath(folder)), ...(remote.length > 0 && { payload: JSON.stringify(remote) }) }).toString()}`;
}

function urlPath(path: string): string {
  return pathToFileURL(path).pathname;
}
