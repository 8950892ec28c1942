// Requirements on the command line and in the API.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { compile, verify } from '../../src/api';
import { folderWith } from '../support';

const WRONG = EXAMPLES['parcel-order'];
const RIGHT = WRONG.replace('Ship(ID, item)', 'Ship(ID, item, Pay)');

test('check reports each in text, JSON, SARIF and its exit status, as the API does', async () => {
  const { run, json } = folderWith({ 'a.lsh': WRONG, 'b.lsh': RIGHT });
  expect(await run('check b.lsh')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('safe and live, 4 requirements met'),
  });
  expect(await run('check a.lsh')).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/unmet-requirement[^]*2\. Seller: Ship/),
  });
  const { requirements } = (await json('check --json a.lsh')).files[0];
  expect(requirements.map(({ verdict }) => verdict)).toEqual(['violated', 'holds', 'holds', 'holds']);
  expect(requirements[0]).toMatchObject({
    text: 'Ship only after Pay',
    line: 23,
    bindings: 'any',
    enactment: { steps: [[{ action: 'Order' }], [{ action: 'Ship' }]] },
  });
  expect(verify(WRONG).requirements).toEqual(requirements);
  const [result] = (await json('check --format sarif a.lsh')).runs[0].results;
  expect([result.ruleId, result.codeFlows[0].threadFlows[0].locations.length]).toEqual(['unmet-requirement', 2]);
});

test('an old file with a "#@" comment still passes, and the summary says what was not read', async () => {
  const { run, json } = folderWith({ 'a.lsh': `${TIDY}#@ author: Ann\n` });
  expect(await run('check a.lsh')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('(1 requirement was not read)'),
  });
  expect((await json('check --json a.lsh')).files[0].requirements).toEqual([
    { text: 'author: Ann', line: 21, verdict: 'skipped' },
  ]);
});

test('a requirement that cannot be decided is inconclusive', async () => {
  const { run } = folderWith({
    'a.lsh': 'T\nwho P\nwhat ID key, B\ndo\nP: A(ID, x) B(ID, A)\nsayso P: x\n#@ P sees x',
  });
  expect(await run('check a.lsh')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('BSPL needs two roles'),
  });
});

test.each([WRONG, `${RIGHT}#@ Courier never sees address\n`])(
  'no agents while one is violated, and the BSPL says so (%#)',
  async (text) => {
    const { run, cwd } = folderWith({ 'a.lsh': text });
    expect(await run('agents a.lsh --out-dir out')).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/requirement ".*" is violated\.\n$/),
    });
    expect(existsSync(join(cwd, 'out'))).toBe(false);
    expect(await run('compile a.lsh')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('// WARNING: this violates the requirement'),
    });
  },
);

test('requirements about enactments do not change the BSPL', () => {
  const plain = RIGHT.replace(/^#@ Seller.*\n/gm, '');
  expect(compile(plain).bspl).toBe(compile(plain.replace(/^#@.*\n/gm, '')).bspl);
});

test('sees marks a value that a role gets and never uses, until a requirement hides it', async () => {
  const { run, json } = folderWith({ 'a.lsh': RIGHT.replace(/^#@ Seller never.*\n/m, ''), 'b.lsh': RIGHT });
  expect((await run('sees a.lsh')).stdout).toContain(
    'address: Seller gets it with Order or Deliver, and never uses it. To forbid that, add: #@ Seller never sees address',
  );
  const seenBy = async (file) =>
    (await json(`sees --json ${file}`)).disclosures
      .filter(({ attribute }) => attribute === 'address')
      .map(({ role }) => role);
  expect([(await seenBy('a.lsh')).sort(), (await seenBy('b.lsh')).sort()]).toEqual([
    ['Buyer', 'Courier', 'Seller'],
    ['Buyer', 'Courier'],
  ]);
});

test('a possible that the BSPL loses is a warning on its line, from check, compile and agents', async () => {
  const text = `${snippet('A', 'P: A(ID) B(ID, A) C(ID, A); Q: D(ID, B, C); nogo B -/> C, C -/> B')}#@ possible D\n`;
  const { run } = folderWith({ 'a.lsh': text, 'quiet.lsh': text.replace('#@', '# langshaw-ignore lost-outcome\n#@') });
  for (const command of ['check a.lsh', 'compile a.lsh', 'agents a.lsh --out-dir out']) {
    const { status, stdout, stderr } = await run(command);
    expect([status, stdout + stderr]).toEqual([0, expect.stringContaining('a.lsh:8:4: warning[lost-outcome]')]);
  }
  expect((await run('check a.lsh')).stdout).toContain('(1 requirement is out of reach in the BSPL)');
  expect((await run('compile quiet.lsh')).stderr).not.toMatch(/warning\[lost|unused-ignore/);
});
