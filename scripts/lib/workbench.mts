// Drives the real workbench in Chromium, as a person would: by keyboard and mouse.
import { type Browser, chromium, type FrameLocator, type Locator, type Page } from 'playwright-core';
import { findProgram } from './tools.mjs';

const FLAGS = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1',
];
const PATIENCE_MS = 30_000;

export function launchBrowser(): Promise<Browser> {
  const executablePath =
    process.env.CHROMIUM ?? findProgram('chromium', 'chromium-browser', 'google-chrome', 'chrome', 'msedge');
  if (!executablePath)
    throw new Error('Cannot find Chromium. Put it on the path, or name it in the variable CHROMIUM.');
  return chromium.launch({ executablePath, args: FLAGS });
}

/** The editor draws a space as a no-break space. */
export function loosely(text: string): RegExp {
  return new RegExp(text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replaceAll(' ', '\\s'));
}

export class Workbench {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  static async open(browser: Browser, address: string, viewport = { width: 1280, height: 800 }): Promise<Workbench> {
    const context = await browser.newContext({ viewport, permissions: ['clipboard-read', 'clipboard-write'] });
    context.setDefaultTimeout(PATIENCE_MS);
    const workbench = new Workbench(await context.newPage());
    await workbench.page.goto(address);
    await workbench.page.locator('.explorer-folders-view .monaco-list-row').first().waitFor();
    return workbench;
  }

  get explorer(): FrameLocator {
    return this.page.frameLocator('iframe.webview.ready').frameLocator('#active-frame');
  }

  get status(): Locator {
    return this.page.locator('.statusbar-item[id$="langshaw.status"]');
  }

  get lens(): Locator {
    return this.page.locator('.codelens-decoration');
  }

  get hoverCard(): Locator {
    return this.page.locator('.monaco-hover:not(.hidden)').filter({ visible: true });
  }

  /** From 0, left to right. */
  editor(group = 0): Locator {
    return this.page.locator('.editor-group-container').nth(group).locator('.monaco-editor').first();
  }

  async showsStatus(label: string): Promise<void> {
    await this.status.filter({ hasText: `Langshaw: ${label}` }).waitFor();
  }

  /** A squiggle can be drawn later than the status, and the lens later still, which moves every line down. */
  async showsSquiggle(severity: 'error' | 'warning' | 'info'): Promise<void> {
    await this.lens.waitFor({ state: 'attached' });
    await this.page.locator(`.squiggly-${severity}`).first().waitFor();
  }

  async run(command: string): Promise<void> {
    await this.pick(`>${command}`, command);
  }

  async openFile(name: string): Promise<void> {
    await this.pick(name, name);
    await this.page.locator('.tab.active').filter({ hasText: name }).waitFor();
    await this.page.locator('.editor-group-container.active .view-line').first().waitFor();
  }

  /** Renames the file of the first editor, in the tree of files. */
  async renameFile(from: string, to: string): Promise<void> {
    const tree = this.page.locator('.explorer-folders-view');
    await this.goTo(1);
    await this.run('File: Reveal Active File in Explorer View');
    // The tree marks the row before it takes the keyboard from the editor.
    await tree.locator('.monaco-list:focus .monaco-list-row.focused').filter({ hasText: from }).waitFor();
    await this.page.keyboard.press('F2');
    await tree.locator('input').fill(to);
    await this.page.keyboard.press('Enter');
  }

  async reload(): Promise<void> {
    // The page may go while the command's row is still being waited for.
    await Promise.all([this.page.waitForEvent('load'), this.run('Developer: Reload Window').catch(() => undefined)]);
  }

  async hideSideBar(): Promise<void> {
    await this.page.keyboard.press('Control+B');
    await this.page.locator('.explorer-folders-view').waitFor({ state: 'hidden' });
  }

  async dismissHover(): Promise<void> {
    await this.page.mouse.move(0, 0, { steps: 4 });
    await this.hoverCard.waitFor({ state: 'hidden' });
  }

  /** In the first editor. From 1. */
  async goTo(line: number, column = 1): Promise<void> {
    await this.page.locator('.editor-group-container').first().locator('.tab.active').click();
    await this.pick(`:${line}:${column}`, `line ${line}`);
  }

  /** Moves the mouse to a word on the first line that has `line`. */
  async pointAt(line: string, word: string, group = 0): Promise<void> {
    const row = this.editor(group)
      .locator('.view-line')
      .filter({ hasText: loosely(line) })
      .first();
    const box = await row.locator('span > span').filter({ hasText: word }).first().boundingBox();
    if (!box) throw new Error(`"${word}" is not in view.`);
    await this.page.mouse.move(0, 0);
    await this.page.mouse.move(box.x + box.width / 2, box.y + box.height / 2, { steps: 4 });
  }

  /** The lines in view, top to bottom. */
  async textIn(group: number): Promise<string> {
    const lines = await this.editor(group)
      .locator('.view-line')
      .evaluateAll((rows: HTMLElement[]) =>
        rows.sort((a, b) => a.offsetTop - b.offsetTop).map((row) => row.textContent),
      );
    return lines.join('\n').replaceAll('\u00A0', ' ');
  }

  /** At the cursor. VS Code cancels a request from the keyboard if its own request for the bulb follows it. */
  async openLightBulb(): Promise<void> {
    await this.page
      .locator('[class*="lightbulb"][class*="autofix"], [class*="lightbulb"][class*="auto-fix"]')
      .first()
      .waitFor();
    await this.page.keyboard.press('Control+.');
  }

  /** In the open light bulb menu. It ignores clicks until the mouse has moved. */
  async pickAction(title: string): Promise<void> {
    const row = this.page.locator('.action-widget .monaco-list-row').filter({ hasText: title });
    await row.hover({ force: true, position: { x: 30, y: 8 } });
    await row.click();
  }

  /** Runs the audit on the logs of the examples, up to its list of enactments. */
  async auditExampleLogs(logs = ['drone.jsonl', 'tower.jsonl']): Promise<void> {
    await this.run('Langshaw: Audit Logs');
    const rows = this.page.locator('.quick-input-list .monaco-list-row');
    for (const log of logs) await rows.filter({ hasText: log }).click();
    await this.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
    await this.page.locator('.quick-input-title').filter({ hasText: 'Audited' }).waitFor();
  }

  /** Types into the open quick pick, and takes the row with this text. */
  async choose(typed: string, row: string): Promise<void> {
    await this.page.locator('.quick-input-box input').fill(typed);
    await this.page.locator('.quick-input-list .monaco-list-row').filter({ hasText: row }).first().click();
  }

  private async pick(typed: string, row: string): Promise<void> {
    // A key press inside a webview reaches the workbench late or not at all, so the mouse opens the box.
    await this.page.locator('.command-center-center').click();
    await this.choose(typed, row);
    await this.page
      .locator('.quick-input-list .monaco-list-row')
      .filter({ hasText: row })
      .first()
      .waitFor({ state: 'hidden' });
  }
}
