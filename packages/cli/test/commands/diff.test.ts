import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS, runHere } from '@langshaw/core';
import { analyse } from '@langshaw/language';
import { compareTexts, sectionsOf, verdictOn } from '@langshaw/review';
import { expect, test } from 'vitest';
import { commitAll } from '../../../../test/support/git';
import { seating } from '../../../../test/support/families';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { compile, verify, diff } from '../../src/api';
import { folderWith } from '../support';

const UNSAFE = TIDY.replace('Dock: Refuse(ID, Ask)', 'Rider: Refuse(ID, Ask)');
const WITH_TIP = TIDY.replace('Return(ID, fee)', 'Return(ID, fee, tip)').replace(
  'Dock: fee',
  'Dock: fee\n  Rider: tip',
);

test('comments, spacing and the order of actions are no change', () => {
  const moved = TIDY.replace(/( {2}Dock: Unlock.*\n)( {2}Dock: Refuse.*\n)/, '$2# why\n$1');
  expect(diff(TIDY, moved)).toMatchObject({ result: 'same', gained: [], lost: [], isWhole: true, sameMessages: true });
});

test('a new attribute changes no verdict, but who sees what and the version', () => {
  expect(diff(TIDY, WITH_TIP)).toMatchObject({
    result: 'changed',
    verdicts: [],
    gained: [],
    sees: expect.arrayContaining([{ role: 'Dock', attribute: 'tip', change: 'gained' }]),
    sameMessages: false,
    upgrade: { roles: ['Rider', 'Dock'], methods: [], order: [['Dock'], ['Rider']] },
  });
});

test('a rename loses outcomes, gains others, and moves methods', () => {
  const { gained, lost, upgrade } = diff(TIDY, TIDY.replaceAll('Refuse', 'Deny'));
  expect([gained, lost].map((outcomes) => outcomes.map(({ actions }) => actions.join()))).toEqual([
    ['Ask,Deny'],
    ['Ask,Refuse'],
  ]);
  expect(upgrade.methods).toEqual([
    { role: 'Rider', added: ['heard_deny'], removed: ['heard_refuse'] },
    { role: 'Dock', added: ['decide_deny'], removed: ['decide_refuse'] },
  ]);
});

test('a requirement that appears, goes or fails is told, and needs no new version', () => {
  const { verdicts, sameMessages } = diff(`${TIDY}#@ possible Return\n`, `${TIDY}#@ never Refuse\n`);
  expect(verdicts.map(({ subject, before, after }) => [subject, before?.verdict, after?.verdict])).toEqual([
    ['never Refuse', undefined, 'violated'],
    ['possible Return', 'holds', undefined],
  ]);
  expect(sameMessages).toBe(true);
});

const wordsOf = (before, after) => {
  const changes = runHere(compareTexts({ analysis: analyse(before) }, { analysis: analyse(after) }, DEFAULT_LIMITS));
  const items = sectionsOf(changes).flatMap(({ title, items }) => items.map(({ text }) => `${title}: ${text}`));
  return [verdictOn(changes), ...items].join('\n');
};
const SALE = snippet('B', 'P: A(ID, x); Q: B(ID, A, x); P: C(ID, B); sayso P > Q: x').replace(', R', '');

test.each([
  [
    'an error',
    'C(ID, B)',
    'C(ID, B, y)',
    /Line 7 has a new error \(missing-sayso\)[^]*Agents: Cannot generate agents[^\n]*$/,
  ],
  [
    'what',
    'key, B',
    'key, C',
    /^Changed, and agents must be generated again[^]*"what" was "ID, B", and is now "ID, C"/,
  ],
  ['an optional action', 'Q: x', 'Q: x\n#@ optional C', /C is now optional[^]*must be generated again/],
  ['an order', 'C(ID, B)', 'C(ID, A)', /Orders: C can now happen without B.\n(?!Orders)/],
  ['a role', 'P: C', 'Q: C', /C is now performed by Q, and no longer by P/],
  ['a ranking', 'P > Q', 'Q > P', /The sayso over x was P > Q, and is now Q > P/],
  ['an argument', /C\(ID, B\)([^]*)/, 'C(ID, B, y)$1P: y', /For P, actions.C gains y/],
  ['a key', /key, B([^]*)sayso.*/, 'key, x key, B$1', /x is now a key.\n(?!Who sees)/],
])('a change of %s is told', (_, from, to, words) => {
  expect(wordsOf(SALE, SALE.replace(from, to))).toMatch(words);
});

test('an error that both versions have is no change, on whichever line it is', () => {
  const flawed = SALE.replace('C(ID, B)', 'C(ID, B, y)');
  expect(diff(flawed, `\n\n${flawed}`).result).toBe('same');
});

test('a possible that only the new BSPL cannot meet is told, and so is the way back', () => {
  const race = snippet('B or C', 'P: A(ID); P: B(ID, A); Q: C(ID, A); P: D(ID, B); Q: E(ID, C); #@ possible B and C');
  const crossed = `${race}nogo B -/> C\nC -/> B\n`;
  const coordinated = `${crossed}B -/> E\n`;
  expect(diff(crossed, coordinated).reach).toMatchObject([{ change: 'lost', requirement: 'possible B and C' }]);
  expect(diff(coordinated, crossed).reach).toMatchObject([{ change: 'gained' }]);
});

test('the outcomes of a protocol with an inner key state their bound', () => {
  const lines = snippet('A, K key', 'P: A(ID); P: B(ID, K, A); Q: C(ID, K, B); Q: D(ID, K, B)');
  expect(wordsOf(lines, `${lines}nono C D`)).toContain('Outcomes lost for one binding of K:');
});

test('a limit is never "same", and an error gives the diagnostics of its version', () => {
  expect(diff(seating(18), seating(18), { seconds: 0.02 }).result).toBe('inconclusive');
  expect(diff(TIDY, TIDY.replace('Dock: fee', 'Dock fee'))).toMatchObject({ result: 'skipped', version: 'after' });
});

test('two files: the text puts the verdicts first, and the status says whether anything has changed', async () => {
  const { run } = folderWith({ 'old.lsh': TIDY, 'new.lsh': UNSAFE });
  const { stdout, status } = await run('diff old.lsh new.lsh');
  expect(stdout).toMatch(
    /^new.lsh: Changed.*\n {2}Verdicts\n {4}The protocol was safe, and is now unsafe \(Refuse with Unlock\)[^]*Outcomes gained[^]*Cannot generate agents/,
  );
  expect([status, (await run('diff old.lsh -', TIDY)).status]).toEqual([1, 0]);
});

test('against a revision, each file is changed, the same, new or deleted', async () => {
  const { run, json, cwd } = folderWith({ 'a/same.lsh': TIDY, 'a/gone.lsh': TIDY, '-odd.lsh': TIDY });
  commitAll(cwd);
  execFileSync('git', ['update-ref', 'refs/tags/--output=x', 'HEAD'], { cwd });
  rmSync(join(cwd, 'a'), { recursive: true });
  writeFileSync(join(cwd, '-odd.lsh'), WITH_TIP);
  writeFileSync(join(cwd, 'new.lsh'), TIDY);
  expect((await json('diff --json --against HEAD .')).files.map(({ file, result }) => `${file} ${result}`)).toEqual([
    '-odd.lsh changed',
    'new.lsh new',
    `${join('a', 'gone.lsh')} deleted`,
    `${join('a', 'same.lsh')} deleted`,
  ]);
  expect((await run('diff --against=--output=x -- -odd.lsh')).stdout).toMatch(/^-odd.lsh: Changed/);
  expect(existsSync(join(cwd, 'x'))).toBe(false);
});

test('bad input gets one sentence', async () => {
  const { run, cwd } = folderWith({ 'a.lsh': TIDY, 'bad.lsh': TIDY.replace('Dock: fee', 'Dock fee') });
  const complaint = async (args) => {
    const { stderr, stdout, status } = await run(args);
    return [status, stdout, stderr.trim()];
  };
  expect(await complaint('diff --against HEAD a.lsh')).toEqual([
    2,
    '',
    expect.stringMatching(/a.lsh is in no git repository.$/),
  ]);
  commitAll(cwd);
  expect(await complaint('diff --against nope a.lsh')).toEqual([
    2,
    '',
    expect.stringMatching(/has no revision "nope".$/),
  ]);
  expect(await complaint('diff bad.lsh a.lsh')).toEqual([
    2,
    '',
    expect.stringMatching(/^.*Cannot compare bad.lsh. Line 14.*$/),
  ]);
});

test("a protocol's text stays text in Markdown", async () => {
  const named = (name) => TIDY.replaceAll('Refuse', name);
  const { run } = folderWith({ 'a.lsh': named('__Refuse__'), '`b`.lsh': `${named('@team')}#@ never <b>x</b>\n` });
  const { stdout } = await run('diff --format markdown a.lsh `b`.lsh');
  expect(stdout).toMatch(/^## `` `b`.lsh ``\n/);
  expect(stdout.replace(/`[^`\n]+`/g, '')).not.toMatch(/@team|__Refuse|(?<!\\)<b>/);
  expect(stdout).toContain('`@team`');
});

test('"some" that becomes "each", and a new "one", are told', () => {
  const strict = EXAMPLES.tender;
  const loose = strict.replace('each Sign', 'some Sign').replace('one Quote', 'Quote');
  expect(wordsOf(loose, strict)).toContain('Accept now has "one Quote".');
  expect(wordsOf(loose, strict)).toContain(
    'Publish now waits for "each Sign or Decline", and no longer waits for "some Sign or Decline".',
  );
  expect(wordsOf(strict, loose)).toContain('Accept no longer has "one Quote".');
});

test('a role can be required to hear of an action', () => {
  const watched = `${TIDY.replace('who Rider, Dock', 'who Rider, Dock, City')}#@ City sees Unlock\n`;
  expect(verify(watched).requirements).toMatchObject([{ verdict: 'holds' }]);
  expect(compile(watched).bspl).toMatch(/-> City: Unlock/);
});

test('a changed type is named, and makes a new version; the order of its fields does not', () => {
  const typed = (type: string) => `${TIDY}#@ type fee: ${type}\n`;
  expect(wordsOf(TIDY, typed('decimal'))).toContain('The type of fee was none, and is now decimal.');
  expect(diff(typed('integer'), typed('decimal'))).toMatchObject({
    sameMessages: false,
    upgrade: { roles: ['Rider', 'Dock'] },
  });
  expect(diff(typed('{ a: text, b: "x" or "y" }'), typed('{ b: "y" or "x", a: text }')).result).toBe('same');
});
