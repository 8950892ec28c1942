// Generating, with no Python. test/bspl runs the result.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { snippet, TIDY } from '../../../test/support/texts';
import { folderWith } from '../../cli/test/support';
import { readFormat1 } from '../src/compat/format-1';
import { classNames, snakeNames } from '../src/python-names';
import { folderInMemory } from './support';

const GENERATE = 'agents a.lsh --out-dir out';
const EDITED = TIDY.replaceAll('Refuse', 'Decline')
  .replace('bike, fee)', 'bike, fee, pin)')
  .replace(': fee', ': fee, pin');
const VERSION_FILES = ['protocol.json', 'python.json', 'protocol.bspl'];

test('a project has our runtime as a wheel, a file for each role, and addresses on loopback', async () => {
  const { run, read, cwd } = folderWith({ 'a.lsh': TIDY });
  expect(await run(GENERATE)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^Wrote agents for Rider and Dock/),
  });
  const wheel = readdirSync(join(cwd, 'out/plumbing')).find((name) => name.endsWith('.whl'));
  const packed = Object.keys(unzipSync(read(`out/plumbing/${wheel}`)));
  expect(packed).toEqual(expect.arrayContaining(['langshaw_agents/py.typed', 'langshaw_agents/_engine/runner.py']));
  expect(String(read('out/roles/dock.py')).match(/def \w+/g)).toEqual(
    ['decide_unlock', 'decide_refuse', 'heard_ask', 'heard_return', 'ended'].map((name) => `def ${name}`),
  );
  expect(JSON.parse(String(read('out/addresses.json'))).Dock).toEqual({ host: '127.0.0.1', port: 24_002 });
});

test("generating again keeps the user's files, and says what has changed for them", async () => {
  const { files, read, json, generate } = folderInMemory();
  await generate(TIDY);
  const mine = `${read('roles/dock.py')}# mine\n`;
  files.set('roles/dock.py', mine);
  files.set('addresses.json', '{ "Dock": { "host": "dock.example", "port": 24001 } }');
  expect(await generate(EDITED.replaceAll('Rider', 'Guest'))).toEqual([
    expect.stringMatching(/^The messages have changed: version \w{12} becomes \w{12}\. .* --keep-version keeps it/),
    'roles/dock.py: new, and not yet in the file: decide_decline.',
    'roles/dock.py: gone, and no longer called: decide_refuse.',
    'roles/dock.py: actions.Unlock now takes fee, pin.',
    'roles/rider.py: Rider is no longer a role.',
  ]);
  expect(read('roles/dock.py')).toBe(mine);
  expect(read('protocol.bspl')).toContain('Decline');
  expect(await json('addresses.json')).toEqual({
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
])('generating again says so when %s becomes %s', async (from, to, notes) => {
  const { json, generate } = folderInMemory();
  await generate(TIDY);
  expect(await generate(TIDY.replaceAll(from, to))).toEqual(
    expect.arrayContaining(notes.map((note) => `roles/dock.py: ${note}`)),
  );
  expect(Object.values(await json('addresses.json'))).toMatchObject([{ port: 24_001 }, { port: 24_002 }]);
});

test("the user's .gitignore gains our lines once, and a deleted test stays deleted", async () => {
  const { files, read, generate } = folderInMemory({ '.gitignore': 'mine\nstate/' });
  await generate(TIDY);
  expect(files.delete('test_dock.py')).toBe(true);
  await generate(TIDY);
  expect(read('.gitignore')).toBe('mine\nstate/\nnats-config/\n__pycache__/\n.venv/\nreplaced-version/\n');
  expect(files.has('test_dock.py')).toBe(false);
});

test('a method that the user has deleted is not called new', async () => {
  const { files, read, generate } = folderInMemory();
  await generate(TIDY);
  files.set('roles/dock.py', read('roles/dock.py').replace('def heard_ask', 'def mine'));
  expect(await generate(TIDY)).toEqual([]);
});

test('a folder with the name of a standard module gets a warning, and does not become a package', async () => {
  const { files, generate } = folderInMemory({}, 'email');
  expect(await generate(TIDY)).toEqual([expect.stringContaining('Python has a module called email')]);
  expect(files.has('__init__.py')).toBe(false);
});

test('a role that has named parties gets no further one', async () => {
  const { json, generate } = folderInMemory({ 'addresses.json': '{ "ann": { "role": "Rider", "port": 24001 } }' });
  await generate(TIDY);
  expect(Object.keys(await json('addresses.json'))).toEqual(['ann', 'Dock']);
});

test('a kept version stays byte for byte, and actions.py and the notes cover it', async () => {
  const { read, json, generate } = folderInMemory();
  expect(await generate(TIDY, true)).toEqual([expect.stringContaining('no version to keep')]);
  const before = VERSION_FILES.map(read);
  const { version } = await json('protocol.json');
  const notes = String(await generate(EDITED, true));
  expect([notes.includes(`kept in versions/${version}`), notes.includes('no longer called')]).toEqual([true, false]);
  await generate(EDITED);
  expect(VERSION_FILES.map((name) => read(`versions/${version}/${name}`))).toEqual(before);
  expect(read('actions.py')).toMatch(
    /fee: Value\n {4}if TYPE_CHECKING:\n {8}pin: Value\n {4}else:\n {8}pin: Value \| None = None\n[^]*class Decline[^]*class Refuse/,
  );
  expect((await json('python.json')).generation).toBe(2);
});

test('a version that was replaced by mistake can still be kept', async () => {
  const { files, read, generate } = folderInMemory();
  await generate(TIDY);
  const [, from, to] = /move (\S+) to (\S+),/.exec((await generate(EDITED))[0]);
  for (const name of VERSION_FILES) files.set(`${to}/${name}`, read(`${from}/${name}`));
  await generate(EDITED);
  expect(read('actions.py')).toContain('class Refuse');
});

test('a version that cannot be read is not kept', async () => {
  const { files, read, generate } = folderInMemory();
  await generate(TIDY);
  files.set('protocol.json', read('protocol.json').replace(/"version": "\w+"/, '"version": "../../x"'));
  await expect(generate(EDITED, true)).rejects.toThrow('cannot be read');
});

test('a project of a later release is left alone', async () => {
  const { files, read, generate } = folderInMemory();
  await generate(TIDY);
  files.set('protocol.json', read('protocol.json').replace('"format": 2', '"format": 3'));
  await expect(generate(TIDY)).rejects.toThrow('later release');
});

test('a version that lacks its python.json is not replaced by another, and is mended by its own source', async () => {
  const { files, generate } = folderInMemory();
  await generate(TIDY);
  files.delete('python.json');
  await expect(generate(EDITED)).rejects.toThrow('would be lost');
  await generate(TIDY);
  expect(files.has('python.json')).toBe(true);
});

test('a kept version that cannot be read is named', async () => {
  const { files, json, generate } = folderInMemory();
  await generate(TIDY);
  const home = `versions/${json('protocol.json').version}/`;
  await generate(EDITED, true);
  files.delete(`${home}python.json`);
  expect(await generate(EDITED)).toContainEqual(expect.stringContaining(`The version in ${home} cannot be read`));
});

test('the published contract is what the shop gets, and a project of format 1 gives the same', async () => {
  const { json, generate } = folderInMemory();
  await generate(readFileSync('test/agents/fixtures/shop.lsh', 'utf8'));
  const contract = await json('protocol.json');
  expect(JSON.parse(readFileSync('docs/vectors/protocol.json', 'utf8'))).toEqual(contract);
  const old = unzipSync(readFileSync('test/agents/fixtures/project-f817a68.zip'));
  const [design, bspl] = ['protocol.json', 'protocol.bspl'].map((name) => new TextDecoder().decode(old[name]));
  const converted = readFormat1(JSON.parse(design), bspl);
  const sorted = (actions) => actions.map((action) => ({ ...action, attributes: action.attributes.toSorted() }));
  expect(converted.python).toEqual(await json('python.json'));
  expect({ ...converted.contract, actions: sorted(converted.contract.actions) }).toEqual({
    ...contract,
    actions: sorted(contract.actions),
    endings: undefined,
    source: null,
  });
});

test("a file of the user's that has the name of one of ours stops the command", async () => {
  const { run, cwd } = folderWith({ 'a.lsh': TIDY, 'out/README.md': '# Mine' });
  expect(await run(GENERATE)).toMatchObject({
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
])('nothing is written where %s', async (reason, text) => {
  const { run, cwd } = folderWith({ 'a.lsh': text });
  expect(await run(GENERATE)).toMatchObject({ status: 1, stderr: expect.stringContaining(`agents: ${reason}`) });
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
