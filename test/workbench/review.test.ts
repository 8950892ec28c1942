// Changes in the explorer, and the report. The workbench has no git extension, and Auto Save is on.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitAll } from '../support/git';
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

    await workbench.run('Langshaw: Export Report');
    await page.getByRole('button', { name: 'OK' }).click();
    const report = join(folder, 'drone-landing.html');
    await expect.poll(() => existsSync(report) && readFileSync(report, 'utf8')).toMatch(/<h2>Diagram<[^]*<svg[^]*BSPL/);
  });
});

describe('in an untrusted workspace', () => {
  const open = useWorkbench({ 'security.workspace.trust.enabled': true });

  test('git is not run, and outcomes are marked since the file was opened', async () => {
    const { workbench, folder } = await open(FILE, commitAll);
    await workbench.showsStatus('unsafe');
    await workbench.run('Langshaw: Show Outcomes');
    await mendAndSave(workbench, folder);
    await expect.poll(textOf(workbench.explorer, '.changes')).toMatch(/^Since the file was opened:/);
  });
});
