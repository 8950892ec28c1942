// Runs the built command in a folder of its own. `run` calls it in this process, and `spawn` starts it on the user's Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Readable } from 'node:stream';
import { onTestFinished, vi } from 'vitest';

export const NODE = process.env.npm_node_execpath ?? process.execPath;
export const CLI = resolve('dist', 'cli.js');

export function folderWith(files: Record<string, string | Buffer>) {
  const cwd = mkdtempSync(join(tmpdir(), 'langshaw-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const spawn = (args: string | string[], input?: string | Buffer) =>
    spawnSync(NODE, ['--max-old-space-size=512', CLI, ...listed(args)], {
      cwd,
      input,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
  const run = (args: string | string[], input?: string | Buffer) => runHere(cwd, listed(args), input);
  return {
    cwd,
    run,
    spawn,
    read: (name: string) => readFileSync(join(cwd, name)),
    json: async (args: string, input?: string | Buffer) => JSON.parse((await run(args, input)).stdout),
  };
}

const listed = (args: string | string[]) => (typeof args === 'string' ? args.split(' ').filter(Boolean) : args);

async function runHere(cwd: string, args: string[], input: string | Buffer = '') {
  const { main } = createRequire(import.meta.url)(resolve(CLI, '..', 'command.js'));
  const output = { stdout: '', stderr: '' };
  const capture = (stream: 'stdout' | 'stderr') =>
    vi.spyOn(process[stream], 'write').mockImplementation((text, whenWritten) => {
      output[stream] += Buffer.from(text).toString();
      whenWritten?.();
      return true;
    });
  const stdin = vi.spyOn(process, 'stdin', 'get').mockReturnValue(Readable.from([Buffer.from(input)]));
  const spies = [capture('stdout'), capture('stderr'), stdin];
  const home = process.cwd();
  process.chdir(cwd);
  try {
    return { status: await main(args), ...output };
  } finally {
    process.chdir(home);
    for (const spy of spies) spy.mockRestore();
  }
}
