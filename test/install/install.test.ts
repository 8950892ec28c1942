// Installs what is committed, in the ways that users do, outside the checkout and on the user's Node.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { machineNode, npmEnvironment, npmScript, root } from '../../scripts/lib/tools.mjs';
import { seating } from '../support/families';
import { EXAMPLES, TIDY } from '../support/texts';

const home = mkdtempSync(join(tmpdir(), 'langshaw-'));
const clone = join(home, 'clone');
let tarball: string;

function run(program: string, args: string[], cwd: string, status = 0): string {
  const result = spawnSync(program, args, {
    cwd,
    env: npmEnvironment(),
    encoding: 'utf8',
    shell: program.endsWith('.cmd'),
  });
  expect(result.status, `${args.join(' ')}\n${result.stdout}${result.stderr}`).toBe(status);
  return result.stdout;
}

const npm = (args: string[], cwd: string) => run(machineNode, [npmScript(), ...args, '--no-audit', '--no-fund'], cwd);

function folder(name: string, files: Record<string, string>): string {
  mkdirSync(join(home, name));
  for (const [file, text] of Object.entries(files)) writeFileSync(join(home, name, file), text);
  return join(home, name);
}

beforeAll(() => {
  run('git', ['clone', '--quiet', root, clone], home);
  npm(['pack', '--pack-destination', home], clone);
  tarball = join(
    home,
    readdirSync(home).find((name) => name.endsWith('.tgz')),
  );
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test.each(['tarball', 'git'])('the command, installed from %s, checks and compiles', (source) => {
  const prefix = folder(source, { 'hire.lsh': TIDY, 'loan.lsh': EXAMPLES['library-loan'], 'hard.lsh': seating(18) });
  npm(
    [
      'install',
      '--global',
      '--prefix',
      prefix,
      ...(source === 'git' ? ['--install-links', `git+${pathToFileURL(clone).href}`] : [tarball]),
    ],
    prefix,
  );
  const langshaw = join(prefix, ...(process.platform === 'win32' ? ['langshaw.cmd'] : ['bin', 'langshaw']));
  expect(run(langshaw, ['check', 'hire.lsh'], prefix)).toContain('safe and live');
  expect(run(langshaw, ['check', 'loan.lsh'], prefix, 1)).toContain('unsafe-nono');
  expect(run(langshaw, ['compile', 'hire.lsh'], prefix)).toContain('Bike Hire {');
  expect(run(langshaw, ['diagram', 'hire.lsh'], prefix)).toMatch(/^<svg/);
  expect(run(langshaw, ['agents', 'hire.lsh', '--out-dir', 'hire'], prefix)).toContain('Wrote agents');
  // Long enough to need the worker's script.
  expect(run(langshaw, ['check', '--timeout', '2', 'hard.lsh'], prefix, 3)).toContain('reached its time limit');
});

test('a program imports parse, verify and compile, with their types', () => {
  const use = `const parsed = parse(${JSON.stringify(TIDY)});
    console.log(parsed.protocol?.actions.length, verify(parsed, { seconds: 60 }).safety.verdict, compile(parsed).assurance);`;
  const imports = 'import { compile, parse, verify } from "langshaw";';
  const project = folder('program', {
    'package.json': '{ "private": true }',
    'module.mjs': imports + use,
    'script.cjs': `const { compile, parse, verify } = require("langshaw"); ${use}`,
    'typed.mts': `${imports + use}\n// @ts-expect-error: there is no such verdict\nverify(parsed).safety.verdict === "safe";`,
  });
  npm(['install', tarball], project);
  expect(readdirSync(join(project, 'node_modules')).filter((name) => !name.startsWith('.'))).toEqual(['langshaw']);
  for (const file of ['module.mjs', 'script.cjs'])
    expect(run(machineNode, [file], project)).toMatch(/4.* holds checked/);
  expect(
    run(
      machineNode,
      [
        join(root, 'node_modules', 'typescript', 'bin', 'tsc'),
        '--strict',
        '--noEmit',
        '--module',
        'node16',
        'typed.mts',
      ],
      project,
    ),
  ).toBe('');
});
