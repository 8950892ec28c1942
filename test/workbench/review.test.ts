// Changes in the explorer, and the report. The workbench's git extension is off, and Auto Save is on.
import { existsSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitAll, git } from '../support/git';
import { EXAMPLES } from '../support/texts';
import { steps, textOf, useWorkbench } from './support';

const FILE = 'library-loan.lsh';

async function mendAndSave(workbench, folder) {
  await workbench.goTo(23);
  await workbench.page.keyboard.type('Confirm Withdraw');
  await expect.poll(() => readFileSync(join(folder, FILE), 'utf8')).toContain('Confirm Withdraw');
}

describe('in a trusted workspace', () => {
  const open = useWorkbench();

  test('outcomes are marked since the last commit, through saves, until the next commit', async () => {
    const { workbench, folder } = await open(FILE, commitAll);
    const { explorer } = workbench;
    await workbench.showsStatus('unsafe');
    await workbench.run('Langshaw: Show Outcomes');
    await explorer.locator('.way.unsafe').click();
    await expect.poll(steps(explorer)).toContain('Reader Withdraw & Depot Lend');

    await mendAndSave(workbench, folder);
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Since the last commit:[^]*was unsafe/);
    await explorer.locator('.way.unsafe.lost').click();
    await expect.poll(steps(explorer)).toContain('Reader Withdraw & Depot Lend');
    commitAll(folder);
    await expect.poll(() => explorer.locator('.changes, .way.unsafe').count()).toBe(0);
  });

  test('Compare With takes a revision or a file, and Export Report writes a page', async () => {
    const { workbench, folder } = await open('drone-landing.lsh', (folder) => {
      commitAll(folder);
      writeFileSync(join(folder, 'drone-landing.lsh'), EXAMPLES['drone-landing'].replaceAll('Divert', 'Leave'));
      commitAll(folder);
    });
    const { explorer, page } = workbench;
    const row = (text) => page.locator('.quick-input-list .monaco-list-row').filter({ hasText: text });
    const compareWith = async (way, typed?) => {
      await workbench.run('Langshaw: Compare With');
      await workbench.choose(way, way);
      await row(way).waitFor({ state: 'hidden' });
      if (!typed) return;
      await page.locator('.quick-input-box input').fill(typed);
      await page.keyboard.press('Enter');
    };
    await workbench.showsStatus('safe and live');
    await compareWith('A git revision', '--help');
    await page.locator('.notification-toast').getByText('has no revision "--help"').waitFor();
    await compareWith('A git revision', 'HEAD~1');
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Since HEAD~1:[^]*with Leave[^]*with Divert/);
    await compareWith('Another file');
    await row(FILE).click();
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Compared with library-loan.lsh:/);

    await workbench.reload();
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Compared with library-loan.lsh:/);
    await workbench.run('Langshaw: Export Report');
    await page.getByRole('button', { name: 'OK' }).click();
    const report = join(folder, 'drone-landing.html');
    await expect
      .poll(() => existsSync(report) && readFileSync(report, 'utf8'))
      .toMatch(/<h2>Compared with[^]*<h2>Diagram<[^]*<svg[^]*BSPL/);
    await page.locator('.notification-toast').getByRole('button', { name: 'Open' }).click();
    await page.locator('.tab').filter({ hasText: 'drone-landing.html' }).waitFor();
  });

  test('the comparison notices a first commit, says that it has errors, and outlasts a rename', async () => {
    const broken = `${EXAMPLES['library-loan']}\ndo Reader: (`;
    const { workbench, folder } = await open('loan.lsh', (root) => {
      git(root, 'init', '--quiet');
      writeFileSync(join(root, 'loan.lsh'), broken);
      git(root, 'add', '--all');
      writeFileSync(join(root, 'loan.lsh'), EXAMPLES['library-loan']);
    });
    const { explorer, page } = workbench;
    await workbench.run('Langshaw: Show Outcomes');
    await explorer.locator('.way').first().waitFor();
    git(folder, 'commit', '--quiet', '--message', 'First');
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Since the last commit: Cannot compare/);
    await workbench.renameFile('loan.lsh', 'renamed.lsh');
    await page.locator('.tab').filter({ hasText: 'renamed.lsh' }).waitFor();
    await explorer.getByRole('tab', { name: 'Play' }).click();
    await explorer.getByRole('tab', { name: 'Outcomes' }).click();
    await expect.poll(textOf(explorer, '.changes')).toMatch(/^Since the last commit: Cannot compare/);
  });
});

describe('with git.path', () => {
  const program = join(mkdtempSync(join(tmpdir(), 'langshaw-git-')), 'own-git');
  writeFileSync(program, '#!/bin/sh\ntouch "$0.ran"\nexec git "$@"\n', { mode: 0o755 });
  const open = useWorkbench({}, { 'git.path': ['/nowhere/git', program] });

  test('git is the first of its programs that exists', async () => {
    const { workbench } = await open(FILE, commitAll);
    await workbench.run('Langshaw: Show Outcomes');
    await expect.poll(() => existsSync(`${program}.ran`)).toBe(true);
  });
});

describe('in an untrusted workspace', () => {
  const open = useWorkbench({ 'security.workspace.trust.enabled': true });

  test('git is not run, and outcomes are marked since the file was opened', async () => {
    const { workbench, folder } = await open(FILE, commitAll);
    await workbench.showsStatus('unsafe');
    await workbench.run('Langshaw: Show Outcomes');
    // The explorer takes the focus when it opens.
    await workbench.explorer.locator('.way').first().waitFor();
    await mendAndSave(workbench, folder);
    await expect.poll(textOf(workbench.explorer, '.changes')).toMatch(/^Since the file was opened:/);
  });
});
