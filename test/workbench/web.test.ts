import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seating } from '../support/families';
import { useWorkbench } from './support';

const open = useWorkbench({ 'remote.extensionKind': { 'langshaw.langshaw': ['web'] }, 'langshaw.verification.timeLimit': 1000 });
const workersOf = ({ page }, script) => () => page.workers().filter((worker) => worker.url().includes(script)).length;

test('in the browser\'s extension host: verdict, counterexample, repair and preview', async () => {
  const { workbench } = await open('library-loan.lsh');
  await workbench.showsStatus('unsafe');
  console.log(workbench.page.workers().map((worker) => worker.url().slice(0, 200)));
  await workbench.status.click();
  await workbench.explorer.locator('.breach-label').waitFor();
  await workbench.goTo(22, 5);
  await workbench.page.keyboard.press('Control+.');
  await workbench.pickAction('Add nono Confirm Withdraw');
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
});

test('in the browser\'s extension host, cancelling ends the verifier\'s web worker', async () => {
  const { workbench } = await open('hard.lsh', (folder) => writeFileSync(join(folder, 'hard.lsh'), seating(18)));
  const progress = workbench.status.filter({ hasText: /verifying \([\d,]+ nodes\)/ });
  await progress.waitFor();
  const verifiers = workersOf(workbench, 'worker.js');
  expect(verifiers()).toBe(1);
  await progress.click();
  await workbench.showsStatus('inconclusive');
  await expect.poll(verifiers).toBe(0);
});
