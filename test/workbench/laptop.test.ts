// The explorer in a panel of about 470 by 600: a window of 1280 by 720 with the side bar open.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seating } from '../support/families';
import { snippet } from '../support/texts';
import { textOf, useWorkbench } from './support';

const open = useWorkbench();

async function onLaptop(file, prepare?) {
  const { workbench, folder } = await open(file, prepare);
  await workbench.page.setViewportSize({ width: 1280, height: 720 });
  await workbench.page.keyboard.press('Control+B');
  await workbench.showsStatus('');
  await workbench.run('Langshaw: Explore Enactments');
  await workbench.explorer.locator('.node').first().waitFor();
  return { workbench, folder, explorer: workbench.explorer };
}

/** Whether the picture is the tallest part of the tab, and the tab fits its panel. */
const isLargest = (explorer, picture) => () =>
  explorer.locator('#tab').evaluate((tab, selector) => {
    const parts = [...tab.querySelectorAll(`${selector}, .tree, .outcomes, .ending, .choices, .standing, .legend`)];
    const [tallest] = parts.sort((a, b) => b.offsetHeight - a.offsetHeight);
    return tallest.matches(selector) && tab.scrollHeight <= tab.clientHeight;
  }, picture);

test('the tabs stand in one row, and the picture is the largest part of each', async () => {
  const { explorer } = await onLaptop('house-claim.lsh');
  const tab = (name) => explorer.getByRole('tab', { name }).click();
  await expect.poll(isLargest(explorer, '.lanes-scroller')).toBe(true);
  await expect
    .poll(() => explorer.getByRole('tablist').evaluate((list) => list.scrollWidth - list.clientWidth))
    .toBe(0);
  await tab('Outcomes');
  await explorer.locator('.way.stuck').click();
  await expect.poll(isLargest(explorer, '.lanes-scroller')).toBe(true);
  await explorer.getByRole('button', { name: /^Play from/ }).click();
  await explorer.locator('.choice').first().waitFor();
  await expect.poll(isLargest(explorer, '.lanes-scroller')).toBe(true);
  await tab('Lanes');
  await expect.poll(isLargest(explorer, '.lanes-scroller')).toBe(true);
  await tab('Diagram');
  await expect.poll(isLargest(explorer, '.canvas')).toBe(true);
});

test("Branches shows the paper's tableau, why a node has its children, and the flaw that it misses", async () => {
  const crossed = snippet('C or D', 'P: A(ID) C(ID, A); Q: B(ID) D(ID, B); nogo; A -/> B; B -/> A; A -/> D; B -/> C');
  const { workbench, explorer, folder } = await onLaptop('crossed.lsh', (root) =>
    writeFileSync(join(root, 'crossed.lsh'), crossed),
  );
  await explorer.getByLabel('Tableau').selectOption('none');
  await expect.poll(textOf(explorer, '.counts')).toBe('6 nodes, 3 branches: 2 complete, 1 stuck');
  await explorer.getByLabel('Tableau').selectOption('paper');
  await expect.poll(textOf(explorer, '.banner')).toContain("The paper's tableau misses a flaw");
  await explorer.locator('.node').first().click();
  await expect.poll(textOf(explorer, '.hampering')).toMatch(/Colours: \{A\} \{B\} Concs: none[^]*Block: B blocks A/);
  await explorer.getByText('Save tree as SVG').click();
  await workbench.page.getByRole('button', { name: 'OK' }).click();
  const picture = join(folder, 'crossed-tableau.svg');
  await expect
    .poll(() => existsSync(picture) && readFileSync(picture, 'utf8'))
    .toMatch(/graphviz[^]*5 nodes, 2 branches/);
});

test('after an edit, Branches says that the picked branch is gone', async () => {
  const { workbench, explorer } = await onLaptop('library-loan.lsh');
  await explorer.locator('.node.unsafe').click();
  await workbench.goTo(23);
  await workbench.page.keyboard.insertText('Confirm Withdraw');
  await expect.poll(textOf(explorer, '.banner')).toContain('no longer has the branch that you picked');
});

test('a tab is marked while it shows the answer for an earlier text', async () => {
  const { workbench, explorer } = await onLaptop('library-loan.lsh');
  await explorer.getByRole('tab', { name: 'Outcomes' }).click();
  await explorer.locator('.way').first().waitFor();
  await workbench.goTo(1);
  await workbench.page.keyboard.press('Control+A');
  await workbench.page.evaluate((text) => navigator.clipboard.writeText(text), seating(14));
  await workbench.page.keyboard.press('Control+V');
  await explorer.locator('#tab.out-of-date[aria-busy=true]').waitFor();
  await expect.poll(textOf(explorer, 'header')).toContain('updating…');
});

test('a click on an action does not scroll the source sideways', async () => {
  const wide = snippet('Far', `P: Near(ID)${' '.repeat(120)}Far(ID, Near)`);
  const { workbench, explorer } = await onLaptop('wide.lsh', (root) => writeFileSync(join(root, 'wide.lsh'), wide));
  await explorer.locator('.node').last().click();
  await explorer.locator('.action').filter({ hasText: 'Far' }).click();
  await expect.poll(() => workbench.editor(0).locator('.active-line-number').innerText()).toBe('5');
  await expect
    .poll(() =>
      workbench
        .editor(0)
        .locator('.lines-content')
        .evaluate((lines) => lines.offsetLeft),
    )
    .toBe(0);
});

test('Outcomes tells a declined action from a blocked one', async () => {
  const { explorer } = await onLaptop('gym-membership.lsh');
  await explorer.getByRole('tab', { name: 'Outcomes' }).click();
  await expect.poll(textOf(explorer, '.outcomes')).toMatch(/Admit; Complain is declined[^]*may be declined: Complain/);
});
