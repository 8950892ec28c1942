import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seating } from '../support/families';
import { useWorkbench } from './support';

const open = useWorkbench({
  'remote.extensionKind': { 'langshaw.langshaw': ['web'] },
});

test("in the browser's extension host: verdict, counterexample, repair and preview", async () => {
  const { workbench } = await open('library-loan.lsh');
  await workbench.showsStatus('unsafe');
  const names = () => Promise.all(workbench.page.workers().map((worker) => worker.evaluate(() => self.name)));
  await expect.poll(async () => (await names()).join()).toMatch(/Langshaw server.*Langshaw verifier/);
  await workbench.status.click();
  await workbench.explorer.locator('.breach-label').waitFor();
  await workbench.goTo(22, 5);
  await workbench.openLightBulb();
  await workbench.pickAction('Add nono Confirm Withdraw');
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
});

test("in the browser's extension host, cancelling ends the verifier's web worker", async () => {
  const { workbench } = await open('hard.lsh', (folder) => writeFileSync(join(folder, 'hard.lsh'), seating(18)));
  const progress = workbench.status.filter({ hasText: /verifying \([\d,]+ nodes\)/ });
  await progress.waitFor();
  const running = workbench.page.workers().length;
  await progress.click();
  await workbench.showsStatus('inconclusive');
  await expect.poll(() => workbench.page.workers().length).toBe(running - 1);
});
