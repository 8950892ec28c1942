import { execFileSync } from 'node:child_process';
import { existsSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commitAll } from '../../../test/support/git';
import { seating } from '../../../test/support/families';
import { TIDY } from '../../../test/support/texts';
import { diff } from '../src/api';
import { folderWith } from './support';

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

test('a limit is never "same", and an error gives the diagnostics of its version', () => {
  expect(diff(seating(18), seating(18), { seconds: 0.02 }).result).toBe('inconclusive');
  expect(diff(TIDY, TIDY.replace('Dock: fee', 'Dock fee'))).toMatchObject({ result: 'skipped', version: 'after' });
});

test('two files: the text puts the verdicts first, and the status says whether anything has changed', () => {
  const { run } = folderWith({ 'old.lsh': TIDY, 'new.lsh': UNSAFE });
  const { stdout, status } = run('diff old.lsh new.lsh');
  expect(stdout).toMatch(
    /^new.lsh: Changed.*\n {2}Verdicts\n {4}The protocol was safe, and is now unsafe \(Refuse with Unlock\)[^]*Outcomes gained[^]*No agents are generated/,
  );
  expect([status, run('diff old.lsh -', TIDY).status]).toEqual([1, 0]);
});

test('against a revision, each file is changed, the same, new or deleted', () => {
  const { run, json, cwd } = folderWith({ 'a/same.lsh': TIDY, 'a/gone.lsh': TIDY, '-odd.lsh': TIDY });
  commitAll(cwd);
  execFileSync('git', ['update-ref', 'refs/tags/--output=x', 'HEAD'], { cwd });
  rmSync(join(cwd, 'a'), { recursive: true });
  writeFileSync(join(cwd, '-odd.lsh'), WITH_TIP);
  writeFileSync(join(cwd, 'new.lsh'), TIDY);
  expect(json('diff --json --against HEAD .').files.map(({ file, result }) => `${file} ${result}`)).toEqual([
    '-odd.lsh changed',
    'new.lsh new',
    `${join('a', 'gone.lsh')} deleted`,
    `${join('a', 'same.lsh')} deleted`,
  ]);
  expect(run('diff --against=--output=x -- -odd.lsh').stdout).toMatch(/^-odd.lsh: Changed/);
  expect(existsSync(join(cwd, 'x'))).toBe(false);
});

test('bad input gets one sentence', () => {
  const { run, cwd } = folderWith({ 'a.lsh': TIDY, 'bad.lsh': TIDY.replace('Dock: fee', 'Dock fee') });
  const complaint = (args) => {
    const { stderr, stdout, status } = run(args);
    return [status, stdout, stderr.trim()];
  };
  expect(complaint('diff --against HEAD a.lsh')).toEqual([
    2,
    '',
    expect.stringMatching(/a.lsh is in no git repository.$/),
  ]);
  commitAll(cwd);
  expect(complaint('diff --against nope a.lsh')).toEqual([2, '', expect.stringMatching(/has no revision "nope".$/)]);
  expect(complaint('diff bad.lsh a.lsh')).toEqual([
    2,
    '',
    expect.stringMatching(/^.*Cannot compare bad.lsh. Line 14.*$/),
  ]);
});

test("a protocol's text stays text in Markdown", () => {
  const named = (name) => TIDY.replaceAll('Refuse', name);
  const { run } = folderWith({ 'a.lsh': named('__Refuse__'), '`b`.lsh': `${named('@team')}#@ never <b>x</b>\n` });
  const { stdout } = run('diff --format markdown a.lsh `b`.lsh');
  expect(stdout).toMatch(/^## `` `b`.lsh ``\n/);
  expect(stdout.replace(/`[^`\n]+`/g, '')).not.toMatch(/@team|__Refuse|(?<!\\)<b>/);
  expect(stdout).toContain('`@team`');
});
