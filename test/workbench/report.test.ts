// The page of `langshaw report`, opened from a disk in Chromium.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { folderWith } from '../../packages/cli/test/support';
import { launchBrowser } from '../../scripts/lib/workbench.mts';
import { commitAll } from '../support/git';
import { EXAMPLES } from '../support/texts';

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

async function visit(file: string, options = {}) {
  const page = await browser.newPage(options);
  const [requests, complaints] = [[], []];
  page.on('request', (request) => requests.push(request.url()));
  page.on('console', (message) => complaints.push(message.text()));
  await page.goto(pathToFileURL(file).href, { waitUntil: 'networkidle' });
  expect([requests, complaints]).toEqual([[pathToFileURL(file).href], []]);
  return page;
}

test('it opens with the changes, has every part, and fits a phone in either theme', async () => {
  const { run, cwd } = folderWith({ 'a.lsh': EXAMPLES['drone-landing'] });
  commitAll(cwd);
  writeFileSync(join(cwd, 'a.lsh'), EXAMPLES['drone-landing'].replace('Close -/> Land', ''));
  const [report, check] = [await run('report a.lsh --against HEAD -o a.html'), await run('check a.lsh')];
  expect(report.status).toBe(check.status);
  const papers = [];
  for (const colorScheme of ['light', 'dark']) {
    const page = await visit(join(cwd, 'a.html'), { colorScheme, viewport: { width: 360, height: 740 } });
    const titles = await page.locator('h2').allInnerTexts();
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect(titles.join()).toBe(
      'Changes since HEAD,Problems,Counterexamples,Diagram,Requirements,Outcomes,Values,Who sees what,Source,BSPL',
    );
    expect(width).toBe(360);
    papers.push(await page.evaluate(() => getComputedStyle(document.body).color));
  }
  expect(papers[0]).not.toBe(papers[1]);
});

test("a protocol's text stays text, also where it has errors", async () => {
  const title = '</title><img src=x onerror=alert(1)>';
  const text = `${EXAMPLES['library-loan'].replace(/^Library Loan$/m, title)}# </ol><script>alert(1)</script>\n`;
  const { run, cwd } = folderWith({ 'a.lsh': text, 'b.lsh': `${text}<b>` });
  for (const name of ['a', 'b']) {
    const { status } = await run(`report ${name}.lsh -o ${name}.html`);
    expect(status).toBe(1);
    const page = await visit(join(cwd, `${name}.html`));
    const shown = [await page.locator('h1').innerText(), await page.locator('img, script').count()];
    expect(shown).toEqual([title, 0]);
    expect(readFileSync(join(cwd, `${name}.html`), 'utf8')).toContain('&lt;script>');
  }
});
