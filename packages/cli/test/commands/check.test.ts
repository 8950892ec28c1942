import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { chain, seating } from '../../../../test/support/families';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { Terminal } from '../../src/io/terminal';
import { CLI, folderWith, NODE } from '../support';

const FILES = {
  'good.lsh': TIDY,
  'unsafe.lsh': EXAMPLES['library-loan'],
  'stuck.lsh': EXAMPLES['clinic-referral'],
  'broken.lsh': TIDY.replace('Dock: fee', 'Dock fee'),
  'warned.lsh': TIDY.replace('-/> Return', '-/> Retrun'),
  'hard.lsh': seating(18),
};

test.each([
  ['check good.lsh', 0],
  ['check warned.lsh', 0],
  ['check --strict warned.lsh', 1],
  ['check unsafe.lsh', 1],
  ['check stuck.lsh', 1],
  ['check broken.lsh', 1],
  ['check --timeout 0.2 hard.lsh', 3],
  ['check --strict --memory 0.1 hard.lsh', 3],
  ['check --memory 0.1 hard.lsh unsafe.lsh', 1],
  ['check none.lsh unsafe.lsh', 2],
  ['', 2],
  ['check', 2],
  ['chekc good.lsh', 2],
  ['check --timeout soon good.lsh', 2],
  ['check --format xml good.lsh', 2],
  ['--help', 0],
  ['--version', 0],
])('"langshaw %s" exits with %i, and shows no stack trace', async (args, status) => {
  const result = await folderWith(FILES).run(args);
  expect(result.status).toBe(status);
  expect(result.stdout + result.stderr).toMatch(/\S/);
  expect(result.stderr).not.toMatch(/^\s+at /m);
});

test('the report for a person: message, source line, caret, steps by role, summary', async () => {
  expect((await folderWith(FILES).run('check unsafe.lsh warned.lsh')).stdout).toMatchInlineSnapshot(`
    "unsafe.lsh:22:3: error[unsafe-nono]: Withdraw and Lend can both happen: after Request, then Offer, then Confirm, Reader performs Withdraw while Depot performs Lend. Add a nono or nogo that settles it earlier, or rank the two roles on an attribute that both actions have.
      22 |   Withdraw Lend
         |   ^^^^^^^^^^^^^
      Counterexample:
        1. Reader:    Request   binds ID, book
        2. Librarian: Offer     binds day
        3. Reader:    Confirm
        4. Reader:    Withdraw
         & Depot:     Lend      binds due, in the same step

    unsafe.lsh: unsafe
    warned.lsh:20:14: warning[unknown-action]: Retrun is not an action, so this conflict is ignored. Did you mean Return?
      20 |   Refuse -/> Retrun
         |              ^^^^^^

    warned.lsh: safe and live (ignoring conflicts with 1 unknown action)
    Checked 2 files: 1 unsafe, 1 safe and live; 1 warning.
    "
  `);
});

test('the JSON has the files in the order given, and one bad file does not stop the rest', async () => {
  const { files } = await folderWith(FILES).json('check --json unsafe.lsh none.lsh broken.lsh - stuck.lsh', TIDY);
  expect(
    files.map(({ file, safety, liveness, diagnostics }) => [
      file,
      safety.verdict,
      liveness.verdict,
      ...diagnostics.map(({ code }) => code),
    ]),
  ).toEqual([
    ['unsafe.lsh', 'violated', 'holds', 'unsafe-nono'],
    ['none.lsh', 'skipped', 'skipped', 'unreadable'],
    ['broken.lsh', 'skipped', 'skipped', 'syntax'],
    ['-', 'holds', 'holds'],
    ['stuck.lsh', 'holds', 'violated', 'not-live'],
  ]);
  expect(files[0]).toMatchObject({
    protocol: 'Library Loan',
    diagnostics: [{ severity: 'error', line: 22, column: 3 }],
    stats: { nodes: expect.any(Number), branches: expect.any(Number), ms: expect.any(Number) },
  });
  expect(files[0].safety.counterexample.steps.at(-1)).toEqual([
    { role: 'Reader', action: 'Withdraw' },
    { role: 'Depot', action: 'Lend' },
  ]);
});

test('SARIF has a rule and a region for each diagnostic', async () => {
  const {
    version,
    runs: [{ tool, results }],
  } = await folderWith({ 'my protocols/a#1.lsh': FILES['unsafe.lsh'] }).json('check --format sarif .');
  expect([version, tool.driver.rules[results[0].ruleIndex].id]).toEqual(['2.1.0', 'unsafe-nono']);
  expect(results).toMatchObject([
    {
      level: 'error',
      locations: [
        {
          physicalLocation: {
            artifactLocation: { uri: 'my%20protocols/a%231.lsh' },
            region: { startLine: 22, startColumn: 3, endColumn: 16 },
          },
        },
      ],
    },
  ]);
});

test('a folder stands for its protocols, and one with none is an error', async () => {
  const { json, run } = folderWith({
    'p/b.lsh': TIDY,
    'p/a/c.lsh': TIDY,
    'p/.git/d.lsh': '',
    'p/node_modules/e.lsh': '',
    'q/notes.txt': '',
  });
  expect((await json('check --json p')).files.map(({ file }) => file)).toEqual([
    join('p', 'a', 'c.lsh'),
    join('p', 'b.lsh'),
  ]);
  expect(await run('check q')).toMatchObject({
    status: 2,
    stderr: 'q: error[unreadable]: The folder holds no .lsh file.\n',
  });
});

test('every encoding gives the same result', async () => {
  const text = TIDY.replace('Bike Hire', 'Vélo € Šumava').replace('fee)', 'fée, tip)').replaceAll('\n', '\r\n');
  const utf16 = Buffer.from(`\uFEFF${text}`, 'utf16le');
  const { files } = await folderWith({
    'a.lsh': text,
    'b.lsh': `\uFEFF${text}`,
    'c.lsh': utf16,
    'd.lsh': Buffer.from(utf16).swap16(),
    'e.lsh': Buffer.from(text.replace('€', '\x80').replace('Š', '\x8a'), 'latin1'),
  }).json('check --json .');
  expect(files[0]).toMatchObject({
    protocol: 'Vélo € Šumava',
    diagnostics: expect.arrayContaining([expect.objectContaining({ code: 'missing-sayso', line: 8, column: 36 })]),
  });
  for (const { protocol, diagnostics } of files)
    expect([protocol, diagnostics]).toEqual([files[0].protocol, files[0].diagnostics]);
});

test('the caret stands under its name after wide characters and tabs', async () => {
  expect((await folderWith({}).run('check -', snippet('注文', '\tP: 注文(ID, oops)'))).stdout).toContain(
    '   5 |  P: 注文(ID, oops)\n     |              ^^^^\n',
  );
});

test.each(
  Object.entries({
    empty: '',
    binary: Buffer.from(Array.from({ length: 100_000 }, (_, index) => (index * 7919) % 256)),
    truncated: TIDY.slice(0, 80),
    prose: 'It was late, and nobody had said what to do about the river.\n'.repeat(30_000),
    'over 2 MB': TIDY.repeat(30_000),
    'over 10,000 actions': chain(10_001),
    'deeply nested': snippet('('.repeat(1_000_000), 'P: A(ID)'),
  }),
)('a file that is %s gets a short refusal under a 512 MB heap', async (_, content) => {
  const { status, stdout, stderr } = await folderWith({ 'x.lsh': content }).run('check x.lsh');
  expect([status, stderr]).toEqual([1, '']);
  expect(stdout.match(/error\[(syntax|too-large)\]/g)).toHaveLength(1);
  expect(stdout.length).toBeLessThan(700);
});

test('diagnostics are capped', async () => {
  const [{ diagnostics }] = (
    await folderWith({ 'x.lsh': `${TIDY}${'  A -> B\n'.repeat(5000)}` }).json('check --json x.lsh')
  ).files;
  expect([diagnostics.length, diagnostics.at(-1).code]).toEqual([101, 'too-many-problems']);
});

describe('the terminal', () => {
  test('colour is for a terminal alone, and never with NO_COLOR', () => {
    const painted = (isTTY, env) => {
      const saved = process.env;
      process.env = env;
      const text = new Terminal({ isTTY }).paint('x', 'red');
      process.env = saved;
      return text;
    };
    expect([
      painted(true, {}),
      painted(false, {}),
      painted(true, { NO_COLOR: '1' }),
      painted(true, { TERM: 'dumb' }),
    ]).toEqual(['\x1b[31mx\x1b[0m', 'x', 'x', 'x']);
  });

  test('an escape sequence in a file does not reach it', async () => {
    expect((await folderWith({}).run('check -', TIDY.replace('Dock: fee', 'Dock fee # \x1b[2J'))).stdout).toContain(
      '# \uFFFD[2J',
    );
  });

  test('a closed pipe ends quietly, with the true status', async () => {
    const child = spawn(NODE, [CLI, 'check', 'unsafe.lsh', 'good.lsh'], { cwd: folderWith(FILES).cwd });
    child.stdout.destroy();
    const complaints = child.stderr.toArray();
    expect([await once(child, 'exit'), await complaints]).toEqual([[1, null], []]);
  });

  test.skipIf(process.platform === 'win32')(
    'a long run shows progress, and Ctrl+C ends it with what was found',
    async () => {
      const { cwd } = folderWith({
        'x.lsh': `${seating(18)}do Cook: Burn(ID)\nnono Burn Close`,
        'tty.cjs': 'process.stderr.isTTY = true;',
      });
      const child = spawn(NODE, ['--require', './tty.cjs', CLI, 'check', '--timeout', '1000', 'x.lsh'], {
        cwd,
        env: { ...process.env, TERM: 'xterm' },
      });
      const output = child.stdout.toArray();
      let progress = '';
      child.stderr.on('data', (chunk) => (progress += chunk));
      await expect.poll(() => progress).toMatch(/nodes? explored, 2 violations found\. Ctrl\+C stops/);
      child.kill('SIGINT');
      expect(await once(child, 'exit')).toEqual([130, null]);
      expect((await output).join('')).toMatch(/Verification was cancelled[^]*Close and Burn can both happen/);
    },
  );
});
