import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import fc from 'fast-check';
import { afterEach, describe, expect, test } from 'vitest';
import { seating } from '../../../../test/support/families';
import { Client } from '../../../../test/support/lsp-client';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { diff } from '../../../cli/src/api';
import { runs } from '../../../core/test/support/arbitrary';
import { damagedTexts } from '../../../language/test/arbitrary';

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

describe('requests', () => {
  test('an audit compiles a further version, and refuses a file that it cannot use unless that is a guess', async () => {
    const text = TIDY.replaceAll('Refuse', 'Deny');
    const { from: version } = diff(text, TIDY).upgrade;
    const logs = [{ name: 'log', text: JSON.stringify({ role: 'Dock', action: 'Deny', keys: { ID: 1 }, version }) }];
    const junk = { name: 'protocol.json', text: '{}' };
    await open(TIDY);
    const audit = (...versions) => client.request('langshaw/audit', URI, { logs, versions });
    expect((await audit({ ...junk, isGuess: true }, { name: 'old.lsh', text })).value).toMatchObject({
      enactments: [{ status: 'complete', versionName: 'old.lsh' }],
      sources: { 'old.lsh': text },
    });
    expect((await audit(junk)).problem).toMatch(/^Cannot use protocol.json. It names no version/);
  });

  test('the BSPL is linked to its source, and a broken text gets a reason in its place', async () => {
    await open(EXAMPLES['grid-balancing']);
    const { value } = await client.request('langshaw/compile', URI);
    expect(value.text.split('\n')[value.blocks[1].first]).toBe('  // Operator performs Call');
    expect(value.blocks[1].source[0].start.line).toBe(8);
    expect(value.symbols.find(({ spelling }) => spelling === 'amount@Battery')).toMatchObject({
      source: { start: { line: 8 } },
      why: expect.stringMatching(/^Hands the right to bind amount/),
    });
    client.write(URI, TIDY.replace('Dock: fee', 'Dock fee'));
    expect(await client.request('langshaw/compile', URI)).toEqual({
      version: 2,
      problem: expect.stringMatching(/^Line 14 has an error: Put a colon/),
    });
  });

  test('a question that an edit overtakes is answered about the new text', async () => {
    await open(HARD, PATIENT);
    const answer = client.request('langshaw/compile', URI);
    await client.result(URI, ({ nodes }) => nodes);
    client.write(URI, TIDY);
    expect(await answer).toMatchObject({ version: 2, value: { text: expect.stringContaining('Bike Hire {') } });
  });

  test('find, and the scene of a violation', async () => {
    await open(LOAN);
    expect((await client.request('langshaw/scene', URI, { violation: 'unsafe Withdraw Lend' })).value).toMatchObject({
      ending: 'unsafe',
      breaches: [{ step: 3, line: 22 }],
    });
    expect((await client.request('langshaw/find', URI, { query: 'Lend and not Confirm' })).value).toEqual({
      result: 'none',
    });
    expect((await client.request('langshaw/find', URI, { query: 'Lent' })).problem).toMatch(/Did you mean Lend\?/);
  });

  test('many open requests put no listeners on a shared signal', async () => {
    await open(HARD, PATIENT);
    await client.result(URI, ({ nodes }) => nodes);
    const start = { line: 0, character: 0 };
    const answers = Array.from({ length: 30 }, () => [
      client.request('langshaw/compile', URI),
      client.request('textDocument/codeAction', URI, { range: { start, end: start }, context: { diagnostics: [] } }),
    ]);
    await client.request('langshaw/locate', URI, { actions: [] });
    client.write(URI, TIDY);
    await Promise.all(answers.flat());
    expect(client.stderr).toBe('');
  });

  test('rename refuses a collision with a reason', async () => {
    await open(TIDY);
    await expect(
      client.request('textDocument/rename', URI, { position: { line: 2, character: 5 }, newName: 'Dock' }),
    ).rejects.toThrow('Dock is already the name of a role.');
  });

  test('files of a workspace share no names, and their symbols are found, after a byte-order mark too', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'langshaw-'));
    writeFileSync(join(folder, 'hire.lsh'), `\uFEFF${TIDY}`);
    writeFileSync(join(folder, 'notes.txt'), TIDY);
    await open(TIDY.replace('who Rider, Dock', 'who Rider').replace('Bike Hire', 'Other'), {
      folder: pathToFileURL(folder).href,
    });
    expect(codes(await client.result(URI))).toEqual(['unknown-role']);
    expect(await client.connection.sendRequest('workspace/symbol', { query: 'BikeH' })).toMatchObject([
      { name: 'Bike Hire', location: { uri: expect.stringMatching(/hire\.lsh$/), range: { start: { character: 0 } } } },
    ]);
    expect(await client.connection.sendRequest('workspace/symbol', { query: 'Unlock' })).toHaveLength(2);
    rmSync(folder, { recursive: true });
  });

  test('a document that is not there gets a clear error', async () => {
    await open(TIDY);
    await expect(client.request('textDocument/documentSymbol', 'file:///no/such.lsh')).rejects.toThrow(
      /is not open, and cannot be read/,
    );
    expect((await client.request('langshaw/countTree', 'untitled:none', { bindings: 1 })).problem).toBe(
      'The protocol is not open.',
    );
  });

  test('fuzzing: no request fails, on any text at any position', async () => {
    await open('');
    const positions = fc.record({ line: fc.nat(28), character: fc.nat(45) });
    await fc.assert(
      fc.asyncProperty(damagedTexts(), positions, async (text, position) => {
        client.write(URI, text);
        const range = { start: position, end: { line: position.line + 8, character: 0 } };
        const params = {
          position,
          range,
          newName: 'Fresh',
          options: { tabSize: 2, insertSpaces: true },
          context: { diagnostics: [], includeDeclaration: true, triggerKind: 1 },
        };
        const standard =
          'hover completion definition references documentHighlight prepareRename rename documentSymbol foldingRange inlayHint semanticTokens/full formatting rangeFormatting codeAction';
        const own = {
          bindings: 2,
          steps: [[{ role: 'Rider', action: 'Ask' }]],
          attempted: [{ role: 'Dock', action: 'Unlock' }],
          query: 'ID',
          actions: ['Ask'],
        };
        const answers = await Promise.all([
          ...standard
            .split(' ')
            .map((method) =>
              client
                .request(`textDocument/${method}`, URI, params)
                .catch((error) => void expect([method, error.code]).toEqual(['rename', -32803])),
            ),
          ...['compile', 'scene', 'fork', 'countTree', 'find', 'locate'].map((name) =>
            client.request(`langshaw/${name}`, URI, own),
          ),
          client.connection.sendRequest('workspace/symbol', { query: '' }),
        ]);
        expect(answers.map((answer) => answer?.problem ?? '').join()).not.toMatch(/unexpectedly|too large for this/);
        expect(
          codes(await client.result(URI)).filter((code) => code === 'internal-error' || code === 'inconclusive'),
        ).toEqual([]);
      }),
      runs(80),
    );
  });
});
