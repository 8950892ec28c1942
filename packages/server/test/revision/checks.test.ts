// Requirements over LSP: their verdicts, their enactments, and the edits that add and repair them.
import { afterEach, expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Client } from '../../../../test/support/lsp-client';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';

const URI = 'untitled:Untitled-1';
const PARCEL = EXAMPLES['parcel-order'];

let client: Client;

async function open(text: string) {
  client = await Client.start();
  client.write(URI, text);
  return client.result(URI);
}

function edit(text: string, edits) {
  client.write(URI, TextDocument.applyEdits(TextDocument.create(URI, 'langshaw', 1, text), edits));
  return client.result(URI);
}

async function codeAction(range, start: string) {
  let found;
  const look = async () => {
    const actions = await client.request('textDocument/codeAction', URI, { range, context: { diagnostics: [] } });
    return (found = actions.find(({ title }) => title.startsWith(start)));
  };
  await expect.poll(look).toBeDefined();
  return found.edit.changes[URI];
}

afterEach(async () => {
  expect(await client.stop()).toBe(0);
  expect(client.stderr).toBe('');
});

test('no report is green before every requirement is decided', async () => {
  await open(PARCEL);
  expect(client.results.map(({ status }) => status)).not.toContain('safe-and-live');
});

test('a violated requirement has a counterexample and a repair, and a met "possible" has a witness', async () => {
  const { label, checks, violations, witnesses } = await open(PARCEL);
  expect(label).toBe('safe and live, 1 of 4 requirements violated');
  expect(checks.map(({ verdict }) => verdict).join()).toBe('holds,holds,violated,holds,holds,holds');
  const actionsOf = async ({ id }) => {
    const { value } = await client.request('langshaw/scene', URI, { violation: id });
    return value.steps.flat().map(({ event }) => event.action);
  };
  expect(await actionsOf(violations[0])).toEqual(['Order', 'Ship']);
  expect(await actionsOf(witnesses[0])).toContain('Deliver');
  expect(await edit(PARCEL, await codeAction(violations[0].range, 'Make Ship wait for Pay'))).toMatchObject({
    status: 'safe-and-live',
    label: 'safe and live, 4 requirements met',
  });
});

test('a query becomes a requirement', async () => {
  await open(TIDY);
  const { value } = await client.request('langshaw/require', URI, { quantifier: 'never', query: 'Return' });
  expect(await edit(TIDY, value)).toMatchObject({ violations: [{ title: 'Violated: never Return' }] });
});

test('a value that a role never uses can be hidden from the light bulb', async () => {
  const text = PARCEL.replace('Ship(ID, item)', 'Ship(ID, item, Pay)').replace(/^#@ Seller never.*\n/m, '');
  await open(text);
  const seesCard = async () => {
    const { value } = await client.request('langshaw/visibility', URI);
    return value.disclosures.some(({ role, attribute }) => role === 'Seller' && attribute === 'card');
  };
  expect(await seesCard()).toBe(true);
  const cursor = TextDocument.create(URI, 'langshaw', 1, text).positionAt(text.indexOf('card') + 1);
  const edits = await codeAction({ start: cursor, end: cursor }, 'Add the requirement "Seller never sees card"');
  expect(await edit(text, edits)).toMatchObject({ status: 'safe-and-live' });
  expect(await seesCard()).toBe(false);
});

test('a possible that the BSPL loses gets its warning with no further request', async () => {
  await open(`${snippet('A', 'P: A(ID) B(ID, A) C(ID, A); Q: D(ID, B, C); nogo B -/> C, C -/> B')}#@ possible D\n`);
  const { diagnostics } = await client.result(URI, ({ notes }) => notes.length > 0);
  expect(diagnostics).toContainEqual(
    expect.objectContaining({
      code: 'lost-outcome',
      severity: 2,
      range: expect.objectContaining({ start: { line: 7, character: 3 } }),
    }),
  );
});

test('a text with a syntax error fails its checks, and Format Document says why it does nothing', async () => {
  const { checks } = await open(TIDY.replace('Refuse(ID, Ask)', 'Refuse(ID, Ask'));
  expect(checks.map(({ problems }) => problems.length > 0)).toEqual([true, true]);
  const warned = new Promise((resolve) => client.connection.onNotification('window/showMessage', resolve));
  await client.request('textDocument/formatting', URI, { options: { tabSize: 2, insertSpaces: true } });
  expect(await warned).toMatchObject({ message: 'Cannot format. Line 9 has a syntax error.' });
});

test('the hover says whether the protocol relies on an action, and the light bulb makes one optional where it does not', async () => {
  const text = `${snippet('B', 'P: A(ID); Q: B(ID, A); R: C(ID, B); R: D(ID, B)')}#@ always D\n`;
  await open(text);
  const at = (line) => ({ line, character: 3 });
  const said = (line) => async () =>
    (await client.request('textDocument/hover', URI, { position: at(line) })).contents.value.split('\n\n').at(-1);
  await expect.poll(said(4)).toBe('If `P` never does this, no enactment begins.');
  await expect.poll(said(5)).toBe('If `Q` never does this, the enactment can get stuck.');
  await expect.poll(said(7)).toBe('If `R` never does this, the requirement `always D` can be violated.');
  const range = (line) => ({ start: at(line), end: at(line) });
  expect(
    await client.request('textDocument/codeAction', URI, { range: range(7), context: { diagnostics: [] } }),
  ).toEqual([]);
  expect(await edit(text, await codeAction(range(6), 'Make C optional'))).toMatchObject({
    label: 'safe and live, 1 requirement met',
  });
  await expect.poll(said(6)).toBe('If `R` never does this, the protocol is still live.');
});
