// What the commands do to files, and how they find them.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, linkSync, lstatSync, readdirSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { isChange } from '../../src/watch';
import { CLI, folderWith, NODE } from '../support';

const UNTIDY = TIDY.replaceAll(', ', ' ,  ');
const IS_ROOT = process.getuid?.() === 0;
const NOBODY = 65534;

function start(args: string, cwd: string, nodeFlags: string[] = []) {
  const child = spawn(NODE, [...nodeFlags, CLI, ...args.split(' ')], { cwd });
  onTestFinished(() => void child.kill('SIGKILL'));
  const heard = { stdout: '', stderr: '' };
  for (const name of Object.keys(heard)) child[name].on('data', (chunk) => (heard[name] += chunk));
  return { child, heard };
}

test.each([
  ['compile a.lsh -o b.lsh', 'b.lsh'],
  ['compile a.lsh -o EMPTY.LSH', 'EMPTY.LSH'],
  ['compile a.lsh -o protocol.txt', 'protocol.txt'],
  ['compile a.lsh --out-dir out', 'out/a.bspl'],
  ['diagram a.lsh -o a.lsh', 'a.lsh'],
])('"%s" does not write over a protocol', async (args, target) => {
  const files = { 'a.lsh': TIDY, 'b.lsh': TIDY, 'EMPTY.LSH': '', 'protocol.txt': TIDY, 'out/a.bspl': TIDY };
  const { run, read } = folderWith(files);
  expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringContaining('it is a protocol') });
  expect(String(read(target))).toBe(files[target]);
});

describe.skipIf(process.platform === 'win32')('writing', () => {
  test('keeps hard links together', async () => {
    const { run, read, cwd } = folderWith({ 'a.lsh': UNTIDY });
    linkSync(join(cwd, 'a.lsh'), join(cwd, 'twin'));
    await run('format a.lsh');
    expect([String(read('twin')), readdirSync(cwd)]).toEqual([TIDY, ['a.lsh', 'twin']]);
  });

  test.runIf(IS_ROOT)('keeps the owner', async () => {
    const { run, read, cwd } = folderWith({ 'a.lsh': UNTIDY });
    chownSync(join(cwd, 'a.lsh'), NOBODY, NOBODY);
    await run('format a.lsh');
    expect([String(read('a.lsh')), statSync(join(cwd, 'a.lsh')).uid]).toEqual([TIDY, NOBODY]);
  });

  test('follows a dangling link, and sees a protocol behind a link', async () => {
    const { run, read, cwd } = folderWith({ 'a.lsh': TIDY, 'b.lsh': '' });
    symlinkSync('new.bspl', join(cwd, 'dangling'));
    symlinkSync('b.lsh', join(cwd, 'link.bspl'));
    expect([(await run('compile a.lsh -o dangling')).status, (await run('compile a.lsh -o link.bspl')).status]).toEqual(
      [0, 2],
    );
    expect(lstatSync(join(cwd, 'dangling')).isSymbolicLink()).toBe(true);
    expect(String(read('new.bspl'))).toBe((await run('compile a.lsh')).stdout);
  });

  test('works on a writable file in a read-only folder', () => {
    // No folder is read-only to root, so the command gives up that privilege once it is loaded.
    const dropRoot = `if (process.getuid() === 0) process.nextTick(() => process.setuid(${NOBODY}));`;
    const { read, cwd } = folderWith({ 'a.lsh': UNTIDY, 'drop.cjs': dropRoot });
    chmodSync(join(cwd, 'a.lsh'), 0o666);
    chmodSync(cwd, 0o555);
    const { status } = spawnSync(NODE, ['--require', './drop.cjs', CLI, 'format', 'a.lsh'], { cwd });
    chmodSync(cwd, 0o700);
    expect([status, String(read('a.lsh'))]).toEqual([0, TIDY]);
  });

  test('opens the copy of a private file as private, and flushes it before the rename', () => {
    const spy = `
      const fs = require('node:fs');
      for (const name of ['openSync', 'fsyncSync', 'renameSync']) {
        const real = fs[name];
        fs[name] = (...args) => {
          if (name !== 'openSync' || args[1] === 'wx') console.error(name, args[2]?.toString(8) ?? '');
          return real(...args);
        };
      }`;
    const { cwd } = folderWith({ 'a.lsh': UNTIDY, 'spy.cjs': spy });
    chmodSync(join(cwd, 'a.lsh'), 0o600);
    const { stderr } = spawnSync(NODE, ['--require', './spy.cjs', CLI, 'format', 'a.lsh'], { cwd, encoding: 'utf8' });
    expect(stderr.match(/\w+Sync \d*/g)).toEqual(['openSync 600', 'fsyncSync ', 'renameSync ']);
  });
});

test('a file counts once however it is named, and patterns are expanded', async () => {
  const { json, run } = folderWith({ 'a.lsh': TIDY, 'in/b.lsh': TIDY, 'in/[x].lsh': TIDY, 'in/notes.txt': '' });
  const filesOf = async (args) =>
    (await json(`check --json ${args}`)).files.map(({ file }) => file.replaceAll('\\', '/'));
  expect(await filesOf('a.lsh ./a.lsh in/../a.lsh *.lsh')).toEqual(['a.lsh']);
  expect(await filesOf('**/*.lsh in')).toEqual(['a.lsh', 'in/[x].lsh', 'in/b.lsh']);
  expect(await filesOf('in/[x].lsh')).toEqual(['in/[x].lsh']);
  expect(await run('check z*.lsh')).toMatchObject({ status: 2, stderr: expect.stringContaining('No file matches') });
});

describe.skipIf(process.platform === 'win32')('until Ctrl+C', () => {
  test('a check of many quick files prints what it has found', async () => {
    // The command interrupts itself at its first output, so it cannot finish while this test waits for its turn.
    const interrupter = `
      const { write } = process.stdout;
      process.stdout.write = (text) => {
        process.stdout.write = write;
        process.kill(process.pid, 'SIGINT');
        return process.stdout.write(text);
      };`;
    const files = Object.fromEntries(Array.from({ length: 50 }, (_, n) => [`${n}.lsh`, TIDY]));
    const { cwd } = folderWith({ ...files, 'interrupt.cjs': interrupter });
    const { child, heard } = start('check .', cwd, ['--require', './interrupt.cjs']);
    expect(await once(child, 'close')).toEqual([130, null]);
    expect(heard.stdout).toMatch(/Checked \d+ files?: \d+ safe and live\.\n$/);
    expect(heard.stderr).toMatch(/Stopped, with [\d,]+ files not checked/);
  });

  test('check --watch sees an edit and a new file', async () => {
    const { cwd } = folderWith({ 'in/a.lsh': TIDY });
    const { child, heard } = start('check --watch in', cwd);
    await expect.poll(() => heard.stderr).toContain('Watching for changes');
    writeFileSync(join(cwd, 'in', 'a.lsh'), EXAMPLES['library-loan']);
    await expect.poll(() => heard.stdout).toContain('Checked 1 file: 1 unsafe.');
    writeFileSync(join(cwd, 'in', 'b.lsh'), TIDY);
    await expect.poll(() => heard.stdout).toContain('Checked 2 files: 1 unsafe, 1 safe and live.');
    child.kill('SIGINT');
    const [status, signal] = await once(child, 'close');
    expect(status === 130 || signal === 'SIGINT').toBe(true);
  });

  test('compile --watch writes again after an edit', async () => {
    const { cwd, read } = folderWith({ 'a.lsh': TIDY });
    const { heard } = start('compile --watch a.lsh -o a.bspl', cwd);
    await expect.poll(() => heard.stderr).toContain('Watching for changes');
    writeFileSync(join(cwd, 'a.lsh'), TIDY.replaceAll('fee', 'fare'));
    await expect.poll(() => String(read('a.bspl'))).toContain('out fare');
  });
});

test("--watch takes no folder and no output for a change, so a command's own writing starts no run", () => {
  const counts = (line: string) => isChange(line.split(' ')[0], line.split(' ')[1], new Set(['/in', '/plain.txt']));
  const changes = ['add /in/a.lsh', 'change /plain.txt', 'unlink /in/b.LSH'];
  const others = ['addDir /in/out', 'addDir /in/out.lsh', 'unlinkDir /in', 'add /in/out/a.bspl', 'unlink /in/a.tmp'];
  expect([...changes, ...others].filter(counts)).toEqual(changes);
});
