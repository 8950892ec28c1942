import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { afterEach, describe, expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { seating } from '../../../test/support/families';
import { Client } from '../../../test/support/lsp-client';
import { EXAMPLES, TIDY } from '../../../test/support/texts';

const URI = 'untitled:Untitled-1';
const LOAN = EXAMPLES['library-loan'];
const HARD = seating(18);
const PATIENT = { settings: { verification: { timeLimit: 1000, memoryLimit: 4000 } } };
const codes = ({ diagnostics }) => diagnostics.map(({ code }) => code);

let client: Client;

async function open(text: string, options = {}) {
  client = await Client.start(options);
  client.write(URI, text);
}

afterEach(async () => {
  if (client.process.exitCode === null) expect(await client.stop()).toBe(0);
  expect(client.stderr).toBe('');
});

describe('verdicts', () => {
  test('an unsafe pair is marked, and the repair from the light bulb clears it', async () => {
    await open(LOAN);
    const {
      status,
      diagnostics: [diagnostic],
      violations,
    } = await client.result(URI);
    expect(status).toBe('unsafe');
    expect(diagnostic).toMatchObject({
      code: 'unsafe-nono',
      severity: 1,
      range: { start: { line: 21, character: 2 }, end: { line: 21, character: 15 } },
    });
    expect(diagnostic.codeDescription.href).toMatch(/docs\/diagnostics\.md#unsafe-nono$/);
    expect(diagnostic.relatedInformation[0]).toMatchObject({
      message: 'Step 1: Reader performs Request',
      location: { uri: URI, range: { start: { line: 8 } } },
    });
    expect(violations).toEqual([
      {
        id: 'unsafe Withdraw Lend',
        title: 'Unsafe: Withdraw and Lend',
        range: diagnostic.range,
        unsafePair: ['Withdraw', 'Lend'],
        bindings: 1,
        hasEnactment: true,
      },
    ]);

    // Each request gives the search for repairs one slice of time, and the next goes on from there.
    let repair;
    const findRepair = async () => {
      const params = { range: diagnostic.range, context: { diagnostics: [diagnostic] } };
      const actions = await client.request('textDocument/codeAction', URI, params);
      return (repair = actions.find(({ title }) => title.startsWith('Add nono Confirm Withdraw')));
    };
    await expect.poll(findRepair).toBeDefined();
    const { edit } = repair;
    client.write(URI, TextDocument.applyEdits(TextDocument.create(URI, 'langshaw', 1, LOAN), edit.changes[URI]));
    expect(await client.result(URI)).toMatchObject({ status: 'safe-and-live', version: 2, diagnostics: [] });
  });

  test('a typo takes the old verdict and the old marks away', async () => {
    await open(LOAN);
    await client.result(URI);
    client.write(URI, LOAN.replace('Depot: due', 'Depot due'));
    const first = await client.result(URI, () => true);
    expect([first.status, codes(first), first.violations]).toEqual(['has-errors', ['syntax'], []]);
  });

  test('a burst of 1,000 edits ends with the verdict of the last text, and no report is about another text than its own', async () => {
    await open(TIDY);
    for (let edit = 2; edit <= 1001; edit++) client.write(URI, edit % 2 ? LOAN : TIDY);
    expect(await client.result(URI)).toMatchObject({ version: 1001, status: 'unsafe' });
    for (const { version, status } of client.results.filter((result) => result.version > 1))
      expect(['verifying', version % 2 ? 'unsafe' : 'safe-and-live']).toContain(status);
  });

  test('the coordination hint comes after the verdict, on the constraint at fault', async () => {
    await open(EXAMPLES['drone-landing']);
    expect(codes(await client.result(URI))).toEqual([]);
    const { diagnostics, races } = await client.result(URI, (result) => result.races);
    expect(diagnostics).toMatchObject([
      {
        code: 'needs-coordination',
        severity: 3,
        range: { start: { line: 23 } },
        message: expect.stringContaining('Drone could send Land while Close is in flight'),
      },
    ]);
    expect(races).toMatchObject([
      {
        title: 'nogo Close -/> Land',
        flights: expect.arrayContaining([expect.objectContaining({ name: 'Close', racing: true })]),
      },
    ]);
  });

  test('a change of settings takes effect at once', async () => {
    await open(EXAMPLES['drone-landing']);
    await client.result(URI);
    await client.connection.sendNotification('workspace/didChangeConfiguration', {
      settings: {
        langshaw: { compile: { direct: true }, inlayHints: { enabled: false }, verification: { timeLimit: 'soon' } },
      },
    });
    expect(await client.result(URI, (result) => codes(result).includes('faulty-translation'))).toMatchObject({
      status: 'safe-and-live',
    });
    expect(
      await client.request('textDocument/inlayHint', URI, {
        range: { start: { line: 0, character: 0 }, end: { line: 30, character: 0 } },
      }),
    ).toEqual([]);
  });
});

describe('a long verification', () => {
  const underway = () => client.result(URI, ({ nodes }) => nodes);

  test('shows progress, leaves hover and completion free, and is stopped by an edit', async () => {
    await open(HARD, PATIENT);
    await underway();
    const position = { line: 4, character: 11 };
    expect((await client.request('textDocument/hover', URI, { position })).contents.value).toContain(
      'Action `Seat1-1`',
    );
    expect(
      (await client.request('textDocument/completion', URI, { position: { line: 4, character: 2 } })).items[0].label,
    ).toBe('Usher');
    expect(client.results.at(-1).status).toBe('verifying');
    client.write(URI, TIDY);
    expect(await client.result(URI)).toMatchObject({ status: 'safe-and-live' });
  });

  test('can be cancelled, keeps what it found, and can be run again', async () => {
    await open(`${HARD.replace('key, Close', 'key, Close or Burn')}do Cook: Burn(ID)\nnono Burn Close`, PATIENT);
    await client.result(URI, ({ violations }) => violations.length);
    await client.connection.sendNotification('langshaw/cancel', { uri: URI });
    const result = await client.result(URI);
    expect([result.status, codes(result)]).toEqual(['unsafe', ['inconclusive', 'unsafe-nono']]);
    client.results.length = 0;
    await client.connection.sendNotification('langshaw/verifyAgain', { uri: URI });
    expect(await underway()).toMatchObject({ status: 'verifying' });
  });

  test('ends as inconclusive at the time limit of the settings', async () => {
    await open(HARD, { settings: { verification: { timeLimit: 0.3 } } });
    expect(await client.result(URI)).toMatchObject({
      status: 'inconclusive',
      diagnostics: [{ code: 'inconclusive', message: expect.stringMatching(/time limit after [\d,]+ nodes?/) }],
    });
  });

  test('does not hold back the protocol that is being edited, though there are 200 of them', async () => {
    await open(TIDY, PATIENT);
    await client.result(URI);
    for (let file = 0; file < 200; file++) client.write(`untitled:other-${file}`, seating(14));
    client.write(URI, LOAN);
    expect(await client.result(URI)).toMatchObject({ status: 'unsafe' });
    expect(client.results.filter(({ uri, status }) => uri !== URI && status !== 'verifying')).toEqual([]);
  });

  test.runIf(process.platform === 'linux')('has no worker that outlives its document', async () => {
    client = await Client.start(PATIENT);
    const threads = () => readdirSync(`/proc/${client.process.pid}/task`).length;
    const before = threads();
    client.write(URI, HARD);
    await underway();
    expect(threads()).toBeGreaterThan(before);
    await client.close(URI);
    await expect.poll(threads).toBe(before);
    await expect.poll(() => client.diagnostics.get(URI)).toEqual([]);
  });

  test('does not keep the server alive when its editor is gone', async () => {
    await open(HARD, PATIENT);
    await underway();
    client.process.stdin.end();
    expect(await once(client.process, 'exit')).toEqual([1, null]);
  });
});
