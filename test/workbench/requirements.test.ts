import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fromMenu, steps, textOf, useWorkbench } from './support';

const open = useWorkbench();

/** The example without its requirements, so that it is green. */
function withoutRequirements(folder) {
  const path = join(folder, 'parcel-order.lsh');
  writeFileSync(path, readFileSync(path, 'utf8').replace(/^#.*\n/gm, ''));
}

const marks = (page, state) => () => page.locator(`.glyph-margin-widgets .codicon-testing-${state}-icon`).count();

test('from a green protocol, through a new requirement and its counterexample, to the repair', async () => {
  const { workbench } = await open('parcel-order.lsh', withoutRequirements);
  const { explorer, page } = workbench;
  await workbench.showsStatus('safe and live');
  await expect.poll(marks(page, 'passed')).toBe(2);

  await workbench.goTo(21);
  await page.keyboard.insertText('#@ Ship only after Pay');
  await workbench.showsStatus('safe and live, 1 of 1 requirement violated');
  await workbench.showsSquiggle('error');
  await expect.poll(marks(page, 'failed')).toBe(1);

  await workbench.status.click();
  await expect.poll(steps(explorer)).toEqual(['Buyer Order', 'Seller Ship']);
  await fromMenu(explorer, 'Export', 'Copy text');
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toContain('The requirement "Ship only after Pay" is violated.');

  await workbench.goTo(21, 6);
  await workbench.openLightBulb();
  await workbench.pickAction('Make Ship wait for Pay');
  await workbench.showsStatus('safe and live, 1 requirement met');
  await expect.poll(() => workbench.textIn(0)).toMatch(/Ship\(ID, .*item, Pay\)/);
  await expect.poll(marks(page, 'passed')).toBe(3);
});

test('a value is hidden, and an outcome is required, with one click each', async () => {
  const { workbench } = await open('parcel-order.lsh', withoutRequirements);
  const { explorer } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Show Who Sees What');
  const hide = explorer.getByRole('button', { name: 'Require that Seller never sees address' });
  await hide.click();
  await workbench.showsStatus('safe and live, 1 requirement met');
  await hide.waitFor({ state: 'detached' });

  await explorer.getByRole('tab', { name: 'Outcomes' }).click();
  await explorer.locator('.way').filter({ hasText: 'Reject' }).click();
  await expect.poll(textOf(explorer, '.ending')).toContain('Complete');
  await fromMenu(explorer, 'Require', 'Require that it stays possible');
  await workbench.showsStatus('safe and live, 2 requirements met');
  await expect.poll(() => workbench.textIn(0)).toMatch(/#@ Seller never sees address\n#@ possible Reject/);
});

test('the Testing view verifies each protocol of the workspace', async () => {
  const { workbench, folder } = await open('parcel-order.lsh', (root) => {
    mkdirSync(join(root, 'drafts'));
    writeFileSync(join(root, 'drafts', 'broken.lsh'), 'Broken\nwho A\nwhat ID key\ndo A: X(ID');
  });
  const row = (name) => workbench.page.locator('.test-explorer .monaco-list-row').filter({ hasText: name }).first();
  await workbench.showsStatus('safe and live, 1 of 4');
  await workbench.run('Testing: Focus on Test Explorer View');
  await row('grid-balancing.lsh').waitFor();
  await workbench.run('Test: Run All Tests');
  await expect.poll(() => row('grid-balancing.lsh').getAttribute('aria-label')).toContain('Passed');
  await expect.poll(() => row('library-loan.lsh').getAttribute('aria-label')).toContain('Failed');
  await expect.poll(() => row('broken.lsh').getAttribute('aria-label')).toContain('Failed');
  // The summary is that of the whole run, and not of a file that the run has opened.
  const summary = workbench.page.locator('.test-explorer .result-summary');
  await summary.locator('.codicon-testing-failed-icon').waitFor();
  await expect.poll(async () => Number((await summary.innerText()).match(/\/(\d+)/)[1])).toBeGreaterThan(25);
  rmSync(join(folder, 'drafts'), { recursive: true });
  await row('broken.lsh').waitFor({ state: 'detached' });
});

test('a mended test loses its failure text', async () => {
  const { workbench } = await open('library-loan.lsh');
  const rows = workbench.page.locator('.test-explorer .monaco-list-row');
  await workbench.showsStatus('unsafe');
  await workbench.run('Testing: Focus on Test Explorer View');
  await rows.filter({ hasText: 'library-loan.lsh' }).locator('.monaco-tl-twistie').click();
  const failure = rows.filter({ hasText: 'can both happen' });
  await failure.waitFor();
  await workbench.goTo(23);
  await workbench.page.keyboard.insertText('Confirm Withdraw');
  await expect.poll(() => failure.count()).toBe(0);
});

test('"Hide it" says who would get the value instead', async () => {
  const { workbench } = await open('grid-balancing.lsh');
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Show Who Sees What');
  const row = workbench.explorer.locator('tr').filter({ hasText: 'shortfall' });
  await expect.poll(() => row.innerText()).toMatch(/is told\s+Hide it \(Meter would get it instead\)/);
});
