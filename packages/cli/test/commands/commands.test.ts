import { chmodSync, existsSync, lstatSync, readdirSync, statSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { coreServices } from '../../../language/src/services';
import { chain, seating } from '../../../../test/support/families';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { compile, parse, verify } from '../../src/api';
import { folderWith } from '../support';

const DRONE = EXAMPLES['drone-landing'];

describe('compile', () => {
  test('gives the same bytes on standard output, with -o and with --out-dir, and leaves nothing else behind', async () => {
    const { run, read, cwd } = folderWith({ 'a.lsh': DRONE, 'more/b.lsh': TIDY });
    const { stdout, stderr, status } = await run('compile a.lsh');
    expect([status, stderr]).toEqual([0, expect.stringContaining('info[needs-coordination]')]);
    expect([
      (await run('compile a.lsh -o x.bspl')).status,
      (await run('compile a.lsh more --out-dir out/deep')).status,
    ]).toEqual([0, 0]);
    expect([String(read('x.bspl')), String(read('out/deep/a.bspl'))]).toEqual([stdout, stdout]);
    expect(readdirSync(join(cwd, 'out', 'deep'))).toEqual(['a.bspl', 'b.bspl']);
    expect((await run('check a.lsh')).stdout).not.toContain('needs-coordination');
  });

  test('--direct warns where the translation is faulty', async () => {
    expect(await folderWith({}).run('compile --direct -', DRONE)).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('// WARNING'),
      stderr: expect.stringContaining('warning[faulty-translation]'),
    });
  });

  test('a flawed source is compiled with a warning, and a broken one leaves the old output alone', async () => {
    const { run, read } = folderWith({ 'x.bspl': 'old' });
    expect(await run('compile -', EXAMPLES['library-loan'])).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('// WARNING: not guaranteed: the source is unsafe'),
    });
    expect((await run('compile - -o x.bspl', 'Nothing\nwho')).status).toBe(1);
    expect(await run('compile - -o x.bspl', 'Solo\nwho P\nwhat ID key\ndo P: A(ID)')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('error[cannot-compile]: BSPL needs two roles'),
    });
    expect(String(read('x.bspl'))).toBe('old');
  });

  test.each([
    ['compile a/x.lsh b/x.lsh --out-dir out', /would each be written to out.x\.bspl\. Nothing was written/],
    ['compile a b -o out', /-o takes one protocol/],
    ['compile a/x.lsh -o a/x.lsh', /is a source, and would be overwritten/],
    ['compile a/x.lsh -o out/x.bspl', /Cannot write out\/x\.bspl: there is no such file or folder/],
    ['compile a/x.lsh -o x --out-dir out', /cannot be used with/],
  ])('"%s" is refused', async (args, message) => {
    const { run, cwd, read } = folderWith({ 'a/x.lsh': TIDY, 'b/x.lsh': TIDY });
    expect(await run(args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect([existsSync(join(cwd, 'out')), String(read('a/x.lsh'))]).toEqual([false, TIDY]);
  });
});

test('find answers, or says that there is none, or why it cannot', async () => {
  const { run, json } = folderWith({ 'x.lsh': TIDY, 'hard.lsh': seating(18) });
  expect(await run(['find', 'x.lsh', 'Refuse and not Unlock'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/1\. Rider: Ask .*\n +2\. Dock: +Refuse\nComplete/),
  });
  expect(await json('find --json x.lsh Refuse')).toMatchObject({
    result: 'found',
    steps: [[{ role: 'Rider', action: 'Ask' }], [{ role: 'Dock', action: 'Refuse' }]],
  });
  expect(await run('find x.lsh Refuse and Return')).toMatchObject({
    status: 1,
    stdout: 'No finished enactment has "Refuse and Return".\n',
  });
  expect(await run('find x.lsh Refus')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Did you mean Refuse?'),
  });
  expect((await run('find --timeout 2.1 hard.lsh Serve')).status).toBe(3);
});

describe('format', () => {
  const tidy = TIDY.replace('Bike Hire', 'Vélo €').replaceAll('\n', '\r\n');
  const untidy = tidy.replaceAll(', ', ' ,');
  const ENCODINGS = {
    'UTF-8': (text) => Buffer.from(text),
    'UTF-8 with a mark': (text) => Buffer.from(`\uFEFF${text}`),
    'UTF-16LE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16(),
    'Windows-1252': (text) => Buffer.from(text.replace('€', '\x80'), 'latin1'),
  };

  test.each(Object.entries(ENCODINGS))('keeps %s and the line ends', async (_, encode) => {
    const { run, read } = folderWith({ 'x.lsh': encode(untidy) });
    expect([(await run('format --check x.lsh')).status, read('x.lsh')]).toEqual([1, encode(untidy)]);
    expect([(await run('format x.lsh')).status, read('x.lsh')]).toEqual([0, encode(tidy)]);
    expect((await run('format --check x.lsh')).status).toBe(0);
  });

  test('never damages a file that it cannot parse or encode again', () => {
    const files = {
      'broken.lsh': Buffer.from(untidy.replace('Dock: fee', 'Dock fee')),
      'mixed.lsh': Buffer.concat([Buffer.from(`\uFEFF${untidy}# `), Buffer.from([0xe9])]),
      'odd.lsh': Buffer.concat([ENCODINGS['UTF-16LE'](untidy), Buffer.from([0x41])]),
    };
    const { spawn, read } = folderWith(files);
    expect(Object.keys(files).map((name) => [spawn(`format ${name}`).status, read(name).equals(files[name])])).toEqual([
      [1, true],
      [2, true],
      [2, true],
    ]);
  });

  test('formats standard input to standard output', async () => {
    expect(await folderWith({}).run('format -', untidy)).toMatchObject({ status: 0, stdout: tidy, stderr: '' });
  });

  test.skipIf(process.platform === 'win32')('keeps a link a link, and a file its mode', async () => {
    const { run, read, cwd } = folderWith({ 'x.lsh': untidy });
    chmodSync(join(cwd, 'x.lsh'), 0o640);
    symlinkSync('x.lsh', join(cwd, 'link.lsh'));
    await run('format link.lsh');
    expect([
      String(read('x.lsh')),
      lstatSync(join(cwd, 'link.lsh')).isSymbolicLink(),
      statSync(join(cwd, 'x.lsh')).mode & 0o777,
    ]).toEqual([tidy, true, 0o640]);
  });
});

test('the exported functions agree with the command', async () => {
  const { json, run } = folderWith({});
  const text = EXAMPLES['library-loan'];
  expect((await json('check --json -', text)).files[0]).toEqual({
    file: '-',
    ...verify(parse(text)),
    stats: expect.anything(),
  });
  expect(compile(DRONE)).toMatchObject({ bspl: (await run('compile -', DRONE)).stdout, assurance: 'checked' });
  expect(parse('x')).toMatchObject({ protocol: undefined, diagnostics: [{ code: 'syntax' }] });
  expect(() => verify(Buffer.from(text))).toThrow('Expected the text of a protocol as a string');
});

test('verify does not parse again what parse has read, and heeds no change to the parsed protocol', () => {
  const parsed = parse(EXAMPLES['library-loan']);
  const spy = vi.spyOn(coreServices().parser.LangiumParser, 'parse');
  parsed.protocol.nono = [];
  expect([verify(parsed).safety.verdict, spy.mock.calls.length]).toEqual(['violated', 0]);
  expect([verify({ ...parsed }).safety.verdict, spy.mock.calls.length]).toEqual(['violated', 1]);
  spy.mockRestore();
});

test('diagram draws a flawed protocol too, ends as check does, and refuses what it cannot lay out', async () => {
  const { run, read } = folderWith({ 'x.lsh': EXAMPLES['library-loan'], 'long.lsh': chain(501) });
  expect(await run('diagram x.lsh -o x.svg')).toMatchObject({ status: 1, stdout: '' });
  expect(String(read('x.svg'))).toMatch(/^<svg [^]*Withdraw and Lend must never both happen, but they can/);
  expect(await run('diagram - --format mermaid', TIDY)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^flowchart/),
  });
  expect(await run('diagram -', 'Nothing\nwho')).toMatchObject({ status: 1, stdout: '' });
  expect(await run('diagram long.lsh')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('can have 500 actions'),
  });
});

test('tableau prints a tree as text, JSON, DOT or SVG', async () => {
  const { run } = folderWith({ 'a.lsh': EXAMPLES['library-loan'] });
  expect((await run('tableau a.lsh')).stdout).toMatch(/^start\n {2}Request\n[^]*Withdraw & Lend \(unsafe\)/);
  const tree = JSON.parse((await run('tableau a.lsh --reduction paper --json')).stdout);
  expect(tree).toMatchObject({ isWhole: true, root: { step: [], children: [{ step: [{ action: 'Request' }] }] } });
  expect((await run('tableau a.lsh --reduction none --format dot')).stdout).toMatch(/^digraph tableau/);
  expect((await run('tableau a.lsh --format svg')).stdout).toMatch(/<svg[^]*\(unsafe\)/);
});
