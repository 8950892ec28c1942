// Clients other than VS Code: what they declare, what they refuse, and the order of their messages.
import { mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterEach, describe, expect, test } from 'vitest';
import { ErrorCodes, ResponseError } from 'vscode-languageserver-protocol';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { Client, RICH } from '../../../../test/support/lsp-client';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { folderWith } from '../../../cli/test/support';

const URI = 'untitled:Untitled-1';
const LOAN = EXAMPLES['library-loan'];
const ON_FEE = { position: { line: 9, character: 21 } };

let client: Client;

async function open(text: string, capabilities: object) {
  client = await Client.start({ initialize: { capabilities } });
  client.write(URI, text);
  return client.result(URI);
}

const initialize = (capabilities: object) =>
  client.connection.sendRequest('initialize', { processId: null, rootUri: null, capabilities });

afterEach(async () => {
  if (client.process.exitCode === null) await client.stop();
  expect(client.stderr).toBe('');
});

describe('a client that declares nothing', () => {
  test('gets plain text, locations and flat symbols', async () => {
    await open(TIDY, {});
    const { contents } = await client.request('textDocument/hover', URI, ON_FEE);
    expect(contents).toEqual({ kind: 'plaintext', value: expect.stringContaining('fee') });
    expect(contents.value).not.toMatch(/\*\*|`|\]\(/);
    const definitions = await client.request('textDocument/definition', URI, ON_FEE);
    expect(Object.keys(definitions[0])).toEqual(['uri', 'range']);
    const symbols = await client.request('textDocument/documentSymbol', URI);
    expect(symbols).toContainEqual(expect.objectContaining({ name: 'Unlock', location: expect.anything() }));
    expect(symbols.filter(({ children, kind }) => children || kind > 18)).toEqual([]);
  });

  test('gets no snippet, where a full client does', async () => {
    const completions = async (capabilities) => {
      await open('', capabilities);
      return JSON.stringify(
        await client.request('textDocument/completion', URI, { position: { line: 0, character: 0 } }),
      );
    };
    expect(await completions(RICH)).toContain('${1');
    await client.stop();
    const plain = await completions({});
    expect(plain).toContain('who');
    expect(plain).not.toMatch(/\$|insertTextFormat|markdown/);
  });

  test('gets diagnostics without the optional parts', async () => {
    const { diagnostics } = await open(LOAN, {});
    expect(Object.keys(diagnostics[0]).filter((name) => /related|Description|tags/.test(name))).toEqual([]);
    expect(diagnostics[0].code).toBe('unsafe-nono');
  });
});

test('a client that knows only commands gets a fix as a command, which sends it the edit', async () => {
  const broken = TIDY.replace('Unlock Refuse', 'Unlock Refus');
  const { diagnostics } = await open(broken, { workspace: { applyEdit: true } });
  let text = broken;
  client.connection.onRequest('workspace/applyEdit', ({ edit }) => {
    text = TextDocument.applyEdits(TextDocument.create(URI, 'langshaw', 1, text), edit.changes[URI]);
    return { applied: true };
  });
  const [fix] = await client.request('textDocument/codeAction', URI, {
    range: diagnostics[0].range,
    context: { diagnostics },
  });
  expect(Object.keys(fix)).toEqual(['title', 'command', 'arguments']);
  await client.connection.sendRequest('workspace/executeCommand', fix);
  expect(text).toBe(TIDY);
});

test('a client that refuses each of our requests still gets its verdicts', async () => {
  client = new Client();
  const refused = [];
  client.connection.onRequest((method) => {
    refused.push(method);
    return new ResponseError(ErrorCodes.InternalError, 'No.');
  });
  const dynamic = { dynamicRegistration: true };
  await initialize({
    workspace: {
      configuration: true,
      workspaceFolders: true,
      didChangeConfiguration: dynamic,
      didChangeWatchedFiles: dynamic,
      inlayHint: { refreshSupport: true },
    },
  });
  await client.connection.sendNotification('initialized', {});
  await client.connection.sendNotification('workspace/didChangeConfiguration', { settings: null });
  await client.connection.sendNotification('workspace/didChangeConfiguration', {
    settings: { langshaw: { inlayHints: { enabled: false } } },
  });
  client.write(URI, LOAN);
  expect((await client.result(URI)).status).toBe('unsafe');
  expect(refused).toEqual(expect.arrayContaining(['workspace/configuration', 'workspace/inlayHint/refresh']));
});

test('settings are pulled again after a change that carries none', async () => {
  await open(TIDY, RICH);
  const whole = { range: { start: { line: 0, character: 0 }, end: { line: 20, character: 0 } } };
  const hints = () => client.request('textDocument/inlayHint', URI, whole);
  expect(await hints()).not.toEqual([]);
  client.connection.onRequest('workspace/configuration', () => [{ inlayHints: { enabled: false } }]);
  await client.connection.sendNotification('workspace/didChangeConfiguration', { settings: null });
  await expect.poll(hints).toEqual([]);
});

test.each(['file://', 'file:///C:/a(1).lsh'])('%s gets diagnostics and edits, in its own spelling', async (uri) => {
  client = await Client.start();
  client.write(uri, LOAN);
  expect((await client.result(uri)).diagnostics[0].code).toBe('unsafe-nono');
  const position = { line: 21, character: 3 };
  const { changes } = await client.request('textDocument/rename', uri, { position, newName: 'Retract' });
  expect(Object.keys(changes)).toEqual([uri]);
});

test('formatting a range changes only that range, and with spaces whatever the editor prefers', async () => {
  const untidy = TIDY.replace('  Rider: Ask(ID, bike)', 'Rider:Ask(ID,bike)').replace('  Dock: fee', 'Dock:fee');
  await open(untidy, RICH);
  const edits = await client.request('textDocument/rangeFormatting', URI, {
    range: { start: { line: 6, character: 0 }, end: { line: 6, character: 18 } },
    options: { tabSize: 8, insertSpaces: false },
  });
  const formatted = TextDocument.applyEdits(TextDocument.create(URI, 'langshaw', 1, untidy), edits);
  expect(formatted).toBe(TIDY.replace('  Dock: fee', 'Dock:fee'));
});

test('a request before initialize or after shutdown gets the error that LSP gives for it', async () => {
  client = new Client();
  const codeOfHover = () => client.request('textDocument/hover', URI, ON_FEE).catch(({ code }) => code);
  expect(await codeOfHover()).toBe(ErrorCodes.ServerNotInitialized);
  await initialize({});
  await client.connection.sendRequest('shutdown');
  expect(await codeOfHover()).toBe(ErrorCodes.InvalidRequest);
  await client.connection.sendNotification('exit');
  await expect.poll(() => client.process.exitCode).toBe(0);
});

describe('workspace symbols', () => {
  const uriOf = (path) => pathToFileURL(path).href;
  const filesWith = async (query) => {
    const symbols = await client.connection.sendRequest('workspace/symbol', { query });
    return symbols.map(({ location }) => location.uri.split('/').at(-1)).sort();
  };

  test.skipIf(process.platform === 'win32')('come from the files that check reads, with only a rootUri', async () => {
    const { cwd } = folderWith({
      'root/D.LSH': TIDY,
      'root/wide.lsh': Buffer.from(`\uFEFF${TIDY}`, 'utf16le'),
      'root/node_modules/other.lsh': TIDY,
      'outside.txt': TIDY,
    });
    mkdirSync(join(cwd, 'root', 'deep'));
    symlinkSync(join(cwd, 'outside.txt'), join(cwd, 'root', 'deep', 'link.lsh'));
    client = await Client.start({ initialize: { rootUri: uriOf(join(cwd, 'root')) } });
    expect(await filesWith('Unlock')).toEqual(['D.LSH', 'link.lsh', 'wide.lsh']);
  });

  test('follow the folders, and list a file once though its diff is open', async () => {
    const { cwd } = folderWith({ 'one/a.lsh': TIDY, 'two/b.lsh': TIDY });
    const [one, two] = ['one', 'two'].map((name) => ({ name, uri: uriOf(join(cwd, name)) }));
    const change = (added, removed) =>
      client.connection.sendNotification('workspace/didChangeWorkspaceFolders', { event: { added, removed } });
    client = await Client.start({ folder: one.uri });
    const oldSide = `${one.uri.replace('file:', 'git:')}/a.lsh`;
    client.write(oldSide, TIDY);
    await change([two], []);
    expect(await filesWith('Unlock')).toEqual(['a.lsh', 'b.lsh']);
    await change([], [one]);
    expect(await filesWith('Unlock')).toEqual(['b.lsh']);
  });
});
