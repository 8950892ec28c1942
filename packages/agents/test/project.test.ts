// Generating, with no Python. test/bspl runs the result.
import { existsSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { snippet, TIDY } from '../../../test/support/texts';
import { folderWith } from '../../cli/test/support';
import { classNames, snakeNames } from '../src/python-names';

const GENERATE = 'agents a.lsh --out-dir out';

test('a project has each Python file of our tree, a file for each role, and addresses on loopback', () => {
  const { run, read, cwd } = folderWith({ 'a.lsh': TIDY });
  expect(run(GENERATE)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Wrote agents for Rider and Dock/) });
  const pythonIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => String(name).endsWith('.py'));
  expect(pythonIn(join(cwd, 'out/plumbing'))).toEqual(pythonIn('packages/agents/python/plumbing'));
  expect(String(read('out/roles/dock.py')).match(/def \w+/g)).toEqual(
    ['decide_unlock', 'decide_refuse', 'heard_ask', 'heard_return', 'ended'].map((name) => `def ${name}`),
  );
  expect(JSON.parse(String(read('out/addresses.json'))).Dock).toEqual({ host: '127.0.0.1', port: 24_002 });
});

test("generating again keeps the user's files, and says what has changed for them", () => {
  const { run, read, cwd } = folderWith({ 'a.lsh': TIDY });
  run(GENERATE);
  const mine = `${String(read('out/roles/dock.py'))}# mine\n`;
  writeFileSync(join(cwd, 'out/roles/dock.py'), mine);
  writeFileSync(join(cwd, 'out/addresses.json'), '{ "Dock": { "host": "dock.example", "port": 24001 } }');
  const edited = TIDY.replaceAll('Refuse', 'Decline').replaceAll('Rider', 'Guest');
  writeFileSync(join(cwd, 'a.lsh'), edited.replace('bike, fee)', 'bike, fee, pin)').replace(': fee', ': fee, pin'));
  expect(run(GENERATE).stdout.split('\n').slice(1, -1)).toEqual([
    'roles/dock.py: new, and not yet in the file: decide_decline.',
    'roles/dock.py: gone, and no longer called: decide_refuse.',
    'roles/dock.py: actions.Unlock now takes fee, pin.',
    'roles/rider.py: Rider is no longer a role.',
  ]);
  expect(String(read('out/roles/dock.py'))).toBe(mine);
  expect(String(read('out/protocol.bspl'))).toContain('Decline');
  expect(JSON.parse(String(read('out/addresses.json')))).toEqual({
    Dock: { host: 'dock.example', port: 24_001 },
    Guest: { host: '127.0.0.1', port: 24_002 },
  });
});

test.each([
  [
    'Unlock',
    'UnLock',
    ['new, and not yet in the file: decide_un_lock.', 'the class actions.Unlock is renamed to actions.UnLock.'],
  ],
  ['Refuse', 'REFUSE', ['the class actions.Refuse is renamed to actions.REFUSE.']],
  ['Dock', 'DOCK', ['the class Dock must be renamed to DOCK.']],
  ['bike', 'Bike', ['"bike" is renamed to "Bike".']],
])('generating again says so when %s becomes %s', (from, to, notes) => {
  const { run, read, cwd } = folderWith({ 'a.lsh': TIDY });
  run(GENERATE);
  writeFileSync(join(cwd, 'a.lsh'), TIDY.replaceAll(from, to));
  expect(run(GENERATE).stdout.split('\n')).toEqual(
    expect.arrayContaining(notes.map((note) => `roles/dock.py: ${note}`)),
  );
  expect(Object.values(JSON.parse(String(read('out/addresses.json'))))).toMatchObject([
    { port: 24_001 },
    { port: 24_002 },
  ]);
});

test("the user's .gitignore gains our lines once, and a deleted test stays deleted", () => {
  const { run, read, cwd } = folderWith({ 'a.lsh': TIDY, 'out/.gitignore': 'mine\nstate/' });
  run(GENERATE);
  rmSync(join(cwd, 'out/test_dock.py'));
  run(GENERATE);
  expect(String(read('out/.gitignore'))).toBe('mine\nstate/\nnats-config/\n__pycache__/\n.venv/\n');
  expect(existsSync(join(cwd, 'out/test_dock.py'))).toBe(false);
});

test("a file of the user's that has the name of one of ours stops the command", () => {
  const { run, cwd } = folderWith({ 'a.lsh': TIDY, 'out/README.md': '# Mine' });
  expect(run(GENERATE)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('README.md in that folder was not'),
  });
  expect(readdirSync(join(cwd, 'out'))).toEqual(['README.md']);
});

test.each([
  ['the source is unsafe', snippet('B or C', 'P: A(ID) B(ID, A); Q: C(ID, A); nono B C')],
  ['the source is not live', snippet('B', 'P: A(ID) B(ID, A) C(ID, A); nono B C')],
  ['the source has errors', snippet('B', 'P: A(ID')],
  ['the keys K and L do not nest', snippet('D', 'P: A(ID) B(ID, K key, A); Q: C(ID, L key, A) D(ID, K, L, B, C)')],
  ['no key is shared by all actions', snippet('B', 'P: A(ID); Q: B(K key)')],
])('nothing is written where %s', (reason, text) => {
  const { run, cwd } = folderWith({ 'a.lsh': text });
  expect(run(GENERATE)).toMatchObject({ status: 1, stderr: expect.stringContaining(`agents: ${reason}`) });
  expect(existsSync(join(cwd, 'out'))).toBe(false);
});

test('names become identifiers, and those that would be one get a suffix of their own', () => {
  const spell = (names: string[]) => [...snakeNames(names).values()];
  expect(spell(['PayLater', 'class', 'self', '1st', '価格', 'con'])).toEqual([
    ...['pay_later', 'class_', 'self_', 'x1st', '価格', 'con_'],
  ]);
  expect([...classNames(['pay-later', 'none', 'view']).values()]).toEqual(['PayLater', 'None_', 'View_']);
  const alike = ['pay-later', 'pay_later', 'ﬁle', 'file'];
  expect(new Set([...spell(alike), 'pay_later', 'file']).size).toBe(6);
  expect(spell(alike.toReversed())).toEqual(spell(alike).toReversed());
});
