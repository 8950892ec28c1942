import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pipeline } from '../support/families';
import { snippet } from '../support/texts';
import { fromMenu, steps, textOf, useWorkbench } from './support';

const open = useWorkbench();

async function attempt(explorer, ...actions) {
  for (const name of actions) await explorer.getByRole('checkbox', { name, exact: true }).check();
  await expect.poll(() => explorer.locator('.attempts :is(.succeeds, .fails)').count()).toBe(actions.length);
}

async function perform(explorer, ...actions) {
  await attempt(explorer, ...actions);
  await explorer.getByRole('button', { name: /Perform step/ }).click();
}

test('an unsafe case: lanes, the breach, links to the source, the tree, and export', async () => {
  const { workbench, folder } = await open('library-loan.lsh');
  const { explorer, page } = workbench;
  const counterexample = ['Reader Request', 'Librarian Offer', 'Reader Confirm', 'Reader Withdraw & Depot Lend'];
  await workbench.lens.locator('a').filter({ hasText: 'Counterexample' }).click();
  await expect.poll(steps(explorer)).toEqual(counterexample);
  await expect.poll(textOf(explorer, '.action.in-breach')).toMatch(/^Withdraw\s+Lend\s+binds due$/);
  await expect.poll(textOf(explorer, '.breach-label')).toBe('✕ nono Withdraw Lend');
  await expect
    .poll(() => workbench.editor(0).locator('.view-overlays [class*=TextEditorDecorationType]').count())
    .toBe(2);

  await explorer.locator('.action').filter({ hasText: 'Offer' }).click();
  await expect.poll(() => workbench.editor(0).locator('.line-numbers.active-line-number').innerText()).toBe('11');
  const tabs = await page.locator('.tab').count();
  expect(tabs).toBe(2);

  const clipboard = () => page.evaluate(() => navigator.clipboard.readText());
  await fromMenu(explorer, 'Export', 'Copy Mermaid');
  await expect.poll(clipboard).toMatch(/^sequenceDiagram/);
  await fromMenu(explorer, 'Export', 'Copy text');
  await expect.poll(clipboard).toContain('& Depot:     Lend');
  await fromMenu(explorer, 'Export', 'Save SVG');
  await page.getByRole('button', { name: 'OK' }).click();
  const picture = join(folder, 'library-loan.svg');
  await expect.poll(() => existsSync(picture) && readFileSync(picture, 'utf8')).toMatch(/^<svg[^]*✕ nono, line 22/);

  await explorer.getByRole('tab', { name: 'Branches' }).click();
  await expect.poll(textOf(explorer, '.counts')).toBe('8 nodes, 3 branches: 2 complete, 1 unsafe');
  await explorer.locator('.node.complete').filter({ hasText: 'Lend' }).click();
  await expect.poll(steps(explorer)).toContain('Depot Lend');
  await expect.poll(textOf(explorer, '.ending')).toContain('Complete');
});

test('a stuck case from the status bar, and a question', async () => {
  const { workbench } = await open('clinic-referral.lsh');
  const { explorer, page } = workbench;
  await workbench.showsStatus('not live');
  await workbench.status.click();
  await expect.poll(steps(explorer)).toEqual(['Patient Visit', 'Doctor Refer', 'Insurer Deny']);
  await expect
    .poll(textOf(explorer, '.ending'))
    .toMatch(
      /Treat or Reassure is unmet[^]*Approve is blocked by Deny \(nono, line 22\)[^]*Reassure is blocked by Refer/,
    );

  await workbench.run('Langshaw: Find Enactment');
  await page.locator('.quick-input-title').filter({ hasText: 'Find Enactment' }).waitFor();
  const question = page.locator('.quick-input-box input');
  await question.fill('Traet');
  await page.locator('.quick-input-message').filter({ hasText: 'Did you mean Treat?' }).waitFor();
  // The question stays open while the user looks a name up in the source.
  await workbench.editor().click();
  await question.fill('Treat and not Deny');
  await page.locator('.quick-input-message').filter({ hasText: 'Finds a finished enactment' }).waitFor();
  await question.press('Enter');
  await expect.poll(steps(explorer)).toContain('Specialist Treat');
  await explorer.getByRole('combobox').selectOption({ index: 0 });
  await expect.poll(steps(explorer)).toContain('Insurer Deny');
});

test('play: dominance, why not, undo, redo, restart, and from a step of a branch', async () => {
  const { workbench } = await open('library-loan.lsh');
  const { explorer } = workbench;
  const button = (name) => explorer.getByRole('button', { name });
  await workbench.showsStatus('unsafe');
  await workbench.run('Langshaw: Explore Enactments');
  await explorer.locator('.counts').waitFor();
  await explorer.getByRole('tab', { name: 'Play' }).click();
  await expect
    .poll(textOf(explorer, '.choices'))
    .toContain('Offer waits for book, which only Reader can bind in Request');
  await perform(explorer, 'Request');
  await attempt(explorer, 'Propose', 'Offer');
  await expect
    .poll(textOf(explorer, '.attempts'))
    .toBe(
      '✕ Propose is dominated by Offer: Librarian outranks Reader on day, which is still unbound\n✓ Offer succeeds',
    );
  await button('Perform step 2').click();
  await expect.poll(steps(explorer)).toEqual(['Reader Request', 'Librarian Offer']);
  await expect.poll(textOf(explorer, '.standing')).toMatch(/ID, book, day\s+Met, 1 of 2\s+✓ ID\s*○ Lend or Withdraw/);
  for (const [name, count] of [
    ['Undo', 1],
    ['Redo', 2],
    ['Restart', 0],
  ]) {
    await button(name).click();
    await expect.poll(steps(explorer)).toHaveLength(count);
  }

  await explorer.getByRole('tab', { name: 'Lanes' }).click();
  await button('Play from step 4').click();
  await perform(explorer, 'Lend');
  await expect.poll(textOf(explorer, '.choices')).toContain('Withdraw is blocked by Lend (nono, line 22)');
});

test('live: edits keep the valid steps, a broken text keeps the content, and both outlast hiding and a reload', async () => {
  const { workbench } = await open('library-loan.lsh');
  const { explorer, page } = workbench;
  const played = ['Reader Request', 'Librarian Offer', 'Reader Confirm', 'Reader Withdraw'];
  await workbench.showsStatus('unsafe');
  await workbench.run('Langshaw: Show Counterexample');
  await explorer.getByRole('button', { name: 'Play from step 4' }).click();
  await perform(explorer, 'Withdraw');
  await expect.poll(steps(explorer)).toEqual(played);

  await workbench.goTo(23);
  await page.keyboard.type('Confirm ');
  await expect.poll(textOf(explorer, '.banner')).toContain('Out of date. The text has errors.');
  const kept = await steps(explorer)();
  expect(kept).toEqual(played);
  await page.keyboard.type('Withdraw');
  await expect.poll(textOf(explorer, '.verdict')).toBe('✓ safe and live');
  await expect.poll(steps(explorer)).toEqual(played.slice(0, 3));
  await expect.poll(textOf(explorer, '.banner')).toContain('no longer allows step 4');
  await page.keyboard.press('Control+S');

  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
  await page.locator('.tab').filter({ hasText: 'Explore Library Loan' }).click();
  await expect.poll(steps(explorer)).toEqual(played.slice(0, 3));
  await workbench.reload();
  await page.locator('.tab').filter({ hasText: 'Explore Library Loan' }).click();
  await expect.poll(steps(explorer)).toEqual(played.slice(0, 3));
});

test('an explorer that comes back after a reload brings the status and the commands of its protocol', async () => {
  const { workbench } = await open('drone-landing.lsh', (folder) => writeFileSync(join(folder, 'notes.txt'), 'Notes'));
  const { explorer, page } = workbench;
  await workbench.run('Langshaw: Show Outcomes');
  await explorer.locator('.way').first().waitFor();
  // Behind another tab, the explorer is restored only when it is picked, and its protocol is open by then.
  await workbench.openFile('notes.txt');
  await workbench.reload();
  await workbench.lens.waitFor({ state: 'attached' });
  await page.locator('.tab').filter({ hasText: 'Explore Drone Landing' }).click();
  await explorer.locator('.way').first().waitFor();
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Open BSPL Preview');
  await page.locator('.tab').filter({ hasText: 'bspl' }).waitFor();
});

test('the hint leads to the race over the network', async () => {
  const { workbench } = await open('drone-landing.lsh');
  await workbench.showsSquiggle('info');
  await workbench.pointAt('Close -/> Land', 'Land');
  await workbench.hoverCard.getByText('Show the message race').click();
  await expect
    .poll(() => workbench.explorer.locator('.flight.racing text').allTextContents())
    .toEqual(['⚠ Close', '⚠ Land']);
  await expect
    .poll(textOf(workbench.explorer, '.ending'))
    .toMatch(/Without a handshake, Drone could send Land while Close is in flight[^]*Drone asks, and Tower grants/);
});

test('with nested keys the verdict has no caveat, and Play starts another binding', async () => {
  const { workbench } = await open('building-permit.lsh');
  const { explorer } = workbench;
  await workbench.lens.locator('a').filter({ hasText: 'Counterexample' }).click();
  await explorer.getByRole('tab', { name: 'Play' }).click();
  await expect.poll(textOf(explorer, '.verdict, .caveats')).toBe('✕ unsafe');
  for (const action of ['Apply', 'Bill', 'Pay', 'Notify for Plot 1']) await perform(explorer, action);
  await explorer.getByRole('checkbox', { name: 'Notify for Plot 2 starts another Plot' }).check();
  // Pressed at once, before the server has judged the attempt.
  await explorer.getByRole('button', { name: /Perform step/ }).dispatchEvent('click');
  await expect.poll(steps(explorer)).toHaveLength(5);
  await expect.poll(textOf(explorer, '.choice')).toMatch(/Notify for Plot 3[^]*Consent for Plot 2/);
});

test('a fix turns "some" into "each", and Play names the binding that keeps it waiting', async () => {
  const { workbench } = await open('party.lsh');
  const { explorer } = workbench;
  await workbench.showsSquiggle('error');
  await workbench.goTo(10, 23);
  await workbench.openLightBulb();
  await workbench.pickAction('each Bake');
  await workbench.showsStatus('safe and live, 1 requirement met');
  await workbench.lens.locator('a').filter({ hasText: 'Explore' }).click();
  await explorer.getByRole('tab', { name: 'Play' }).click();
  await perform(explorer, 'Order');
  await perform(explorer, 'Add for Cake 1');
  await perform(explorer, 'Add for Cake 2 starts another Cake');
  await perform(explorer, 'CloseCake');
  await perform(explorer, 'Bake for Cake 1');
  await expect.poll(textOf(explorer, '.choices')).toContain('Deliver waits for Bake for Cake 2');
});

test('Branches opens on a flaw that needs two bindings, and a folded node says that it holds one', async () => {
  const body = 'P: Open(ID) Add(ID, Line key, Open); Q: Pack(ID, Line, Add) Close(ID, Pack); nogo Close -/> Pack';
  const { workbench } = await open('lines.lsh', (folder) =>
    writeFileSync(join(folder, 'lines.lsh'), snippet('Line key, Pack', body)),
  );
  const { explorer, page } = workbench;
  await workbench.showsStatus('not live');
  await workbench.run('Langshaw: Explore Enactments');
  await expect.poll(textOf(explorer, '.counts')).toContain('stuck');
  await expect.poll(textOf(explorer, '.ending')).toContain('is unmet');
  await explorer.locator('.node').first().focus();
  await page.keyboard.press('ArrowLeft');
  await expect.poll(textOf(explorer, '.node')).toMatch(/stuck inside$/);
});

test('in a small window Play shows the feasible action, and a long name stays in its card', async () => {
  const name = 'AcknowledgeReceiptOfTheConsignment';
  const waiting = Array.from({ length: 9 }, (_, index) => `Later${index}(ID, ${name})`).join(' ');
  const { workbench } = await open('long.lsh', (folder) =>
    writeFileSync(join(folder, 'long.lsh'), snippet(name, `P: ${waiting}; R: ${name}(ID)`)),
  );
  const { explorer, page } = workbench;
  await page.setViewportSize({ width: 1100, height: 650 });
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Explore Enactments');
  await explorer.getByRole('tab', { name: 'Play' }).click();
  const isInSight = (element) => {
    const { left, top, width, height } = element.getBoundingClientRect();
    return element === document.elementFromPoint(left + width / 2, top + height / 2);
  };
  await expect.poll(() => explorer.getByRole('checkbox', { name }).evaluate(isInSight)).toBe(true);
  await perform(explorer, name);
  await expect.poll(() => explorer.locator('.action').evaluate((card) => card.scrollWidth - card.clientWidth)).toBe(0);
});

test('an optional action is marked in the diagram and in Play, which can stop before it or go on', async () => {
  const { workbench } = await open('gym-membership.lsh');
  const { explorer } = workbench;
  await workbench.showsStatus('safe and live, 2 requirements met');
  await workbench.run('Langshaw: Show Diagram');
  await expect.poll(textOf(explorer, '.legend')).toContain('optional');
  await explorer.getByRole('tab', { name: 'Play' }).click();
  for (const action of ['Apply', 'Admit']) await perform(explorer, action);
  await expect.poll(textOf(explorer, '.ending')).toMatch(/Complete.*It ends here if Member declines Complain\./);
  await perform(explorer, 'Complain optional');
  await explorer.locator('.ending').waitFor({ state: 'detached' });
});

test('where keys do not nest, the bound of the verdict stands under it', async () => {
  const crossed = 'P: Enrol(ID, Pupil key); P: Set(ID, Task key); Q: Solve(ID, Pupil, Task, Enrol, Set)';
  const { workbench } = await open('class.lsh', (folder) =>
    writeFileSync(join(folder, 'class.lsh'), snippet('Solve', crossed)),
  );
  await workbench.lens.locator('a').filter({ hasText: 'Explore' }).click();
  await expect
    .poll(textOf(workbench.explorer, '.verdict, .caveats'))
    .toMatch(/^✓ safe and live.*\n\(.*up to (2|two) bindings/);
});

test('a name that is HTML stays text, under a policy that allows nothing from the network', async () => {
  const { workbench } = await open('repair-cafe.lsh');
  const { explorer } = workbench;
  await workbench.showsStatus('unsafe');
  await workbench.run('Langshaw: Show Counterexample');
  await expect.poll(textOf(explorer, 'h1')).toMatch(/^<img src=x /);
  const images = await explorer.locator('img').count();
  expect(images).toBe(0);
  const policy = await explorer.locator('meta[http-equiv]').getAttribute('content');
  expect(policy).toMatch(/^default-src 'none';.* script-src 'nonce-\w+'; style-src (?!.*unsafe)/);
});

test('by keyboard alone, on 300 actions: unfold the tree, pick a leaf, move through its steps, play', async () => {
  const { workbench } = await open('long.lsh', (folder) => writeFileSync(join(folder, 'long.lsh'), pipeline(300)));
  const { explorer, page } = workbench;
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = (selector) =>
    expect.poll(async () => (await explorer.locator(`${selector}:focus`).count()) > 0 || press('Tab')).toBe(true);
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Explore Enactments');
  await expect.poll(textOf(explorer, '.counts')).toMatch(/nodes, 101 branches: 101 complete$/);
  await expect.poll(() => explorer.locator('.node').count()).toBeGreaterThan(3);
  await tabTo('.node');
  await press('ArrowLeft');
  await expect.poll(() => explorer.locator('.node').count()).toBe(1);
  await press('ArrowRight');
  await expect.poll(() => explorer.locator('.node').count()).toBeGreaterThan(3);
  await expect
    .poll(async () => (await textOf(explorer, '.node:focus')()).includes('Scrap5') || press('ArrowDown'))
    .toBe(true);
  await press('Enter');
  await expect.poll(steps(explorer)).toContain('Inspector Scrap5');
  await tabTo('.step-number');
  await press('Home', 'ArrowDown');
  await tabTo('.toolbar button');
  await expect.poll(textOf(explorer, 'button:focus')).toBe('Play from step 2');
  await press('Enter');
  await tabTo('.choice input');
  await press('Space');
  await expect.poll(textOf(explorer, '.attempts')).toBe('✓ Pass1 succeeds');
  await tabTo('button.primary');
  await press('Enter');
  await expect.poll(steps(explorer)).toEqual(['Maker Make1', 'Inspector Pass1']);
});
