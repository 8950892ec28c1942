// Runs the built command in a folder of its own, on the user's Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const NODE = process.env.npm_node_execpath ?? process.execPath;
export const CLI = resolve('dist', 'cli.js');

export function folderWith(files: Record<string, string | Buffer>) {
  const cwd = mkdtempSync(join(tmpdir(), 'langshaw-'));
  onTestFinished(() => rmSync(cwd, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), content);
  }
  const run = (args: string | string[], input?: string | Buffer) =>
    spawnSync(
      NODE,
      ['--max-old-space-size=512', CLI, ...(typeof args === 'string' ? args.split(' ').filter(Boolean) : args)],
      { cwd, input, encoding: 'utf8', maxBuffer: 2 ** 28 },
    );
  return {
    cwd,
    run,
    read: (name: string) => readFileSync(join(cwd, name)),
    json: (args: string, input?: string | Buffer) => JSON.parse(run(args, input).stdout),
  };
}
