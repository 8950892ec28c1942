import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import { commands, extensions, languages, Range, Uri, window, workspace, WorkspaceEdit } from 'vscode';

const extension = extensions.getExtension('langshaw.langshaw');
const provided = (what, ...args) => commands.executeCommand(`vscode.execute${what}`, ...args);
const read = async (uri) => new TextDecoder().decode(await workspace.fs.readFile(uri));
const codeOf = ({ code }) => code.value ?? code;
let files = 0;

async function until(probe) {
  for (const end = Date.now() + 30_000; Date.now() < end; await sleep(25)) {
    const value = await probe();
    if (value) return value;
  }
  assert.fail(`Never true: ${probe}`);
}

async function statusOf(document) {
  const api = await extension.activate();
  await until(() => api.reportOn(document) && api.reportOn(document).status !== 'verifying');
  return api.reportOn(document).status;
}

async function open(example, { untitled = false, change = (text) => text } = {}) {
  const content = change(await read(Uri.joinPath(extension.extensionUri, 'examples', `${example}.lsh`)));
  const uri = Uri.joinPath(workspace.workspaceFolders[0].uri, `protocol-${files++}.lsh`);
  if (!untitled) await workspace.fs.writeFile(uri, new TextEncoder().encode(content));
  const document = await workspace.openTextDocument(untitled ? { language: 'langshaw', content } : uri);
  await window.showTextDocument(document);
  await statusOf(document);
  return document;
}

/** Just inside the first place where the text stands. */
function at(document, text) {
  assert.ok(document.getText().includes(text), text);
  return document.positionAt(document.getText().indexOf(text) + 1);
}

async function replace(document, text, replacement) {
  const start = at(document, text).translate(0, -1);
  const edit = new WorkspaceEdit();
  edit.replace(document.uri, new Range(start, start.translate(0, text.length)), replacement);
  assert.ok(await workspace.applyEdit(edit));
}

async function hoverAt(document, text) {
  const hovers = await provided('HoverProvider', document.uri, at(document, text));
  return hovers.flatMap(({ contents }) => contents.map(({ value }) => value)).join('\n');
}

async function previewOf(document) {
  await commands.executeCommand('langshaw.openPreview', document.uri);
  return until(() =>
    workspace.textDocuments.find(
      (shown) => shown.uri.query === document.uri.toString() && shown.getText().includes('roles'),
    ),
  );
}

describe('The extension', () => {
  afterEach(async () => {
    while (window.tabGroups.all.some(({ tabs }) => tabs.length > 0))
      await commands.executeCommand('workbench.action.revertAndCloseActiveEditor');
  });

  for (const untitled of [false, true]) {
    it(`marks the unsafe pair of ${untitled ? 'an untitled document' : 'a file'}, until an unsaved edit mends it`, async () => {
      const document = await open('library-loan', { untitled });
      const [diagnostic] = await until(
        () => languages.getDiagnostics(document.uri).length > 0 && languages.getDiagnostics(document.uri),
      );
      assert.deepEqual([codeOf(diagnostic), document.getText(diagnostic.range)], ['unsafe-nono', 'Withdraw Lend']);
      assert.deepEqual(
        diagnostic.relatedInformation.map(({ location }) => document.getText(location.range)),
        ['Request', 'Offer', 'Confirm', 'Withdraw', 'Lend'],
      );
      await replace(document, 'Withdraw Lend', 'Withdraw Lend\n  Confirm Withdraw');
      assert.equal(extension.exports.reportOn(document), undefined);
      assert.equal(await statusOf(document), 'safe-and-live');
      await until(() => languages.getDiagnostics(document.uri).length === 0);
    });
  }

  it('has every command that its manifest lists', async () => {
    await extension.activate();
    const known = await commands.getCommands();
    assert.deepEqual(
      extension.packageJSON.contributes.commands.filter(({ command }) => !known.includes(command)),
      [],
    );
  });

  it('explains dominance and enablement on hover', async () => {
    assert.match(
      await hoverAt(await open('grid-balancing'), 'Call(Slot'),
      /Enabled by.*Forecast[^]*Dominates.*Volunteer/,
    );
  });

  it('mends a typo from the light bulb, with the right range after a byte-order mark, CRLF and an emoji', async () => {
    const change = (text) =>
      `\uFEFF${text.replace('Balancing', 'Balancing 🔋').replace('Meter: Measure', 'Metre: Measure').replaceAll('\n', '\r\n')}`;
    const document = await open('grid-balancing', { change });
    const { range } = await until(() =>
      languages.getDiagnostics(document.uri).find((diagnostic) => codeOf(diagnostic) === 'unknown-role'),
    );
    assert.equal(document.getText(range), 'Metre');
    const [{ edit }] = await provided('CodeActionProvider', document.uri, range, 'quickfix');
    await workspace.applyEdit(edit);
    assert.equal(await statusOf(document), 'safe-and-live');
  });

  it('completes, renames, outlines and formats', async () => {
    const document = await open('grid-balancing');
    const tidy = document.getText();
    const { items } = await provided('CompletionItemProvider', document.uri, at(document, 'Meter: Measure'));
    assert.ok(items.some(({ label }) => (label.label ?? label) === 'Meter'));
    assert.equal((await provided('DocumentSymbolProvider', document.uri))[0].name, 'Grid Balancing');
    await workspace.applyEdit(await provided('DocumentRenameProvider', document.uri, at(document, 'reading'), 'level'));
    await replace(document, 'who Operator, ', '  who Operator ,');
    await commands.executeCommand('editor.action.formatDocument');
    assert.equal(document.getText(), tidy.replaceAll('reading', 'level'));
  });

  it('writes the BSPL beside the source, and opens it', async () => {
    const document = await open('grid-balancing');
    await commands.executeCommand('langshaw.compile');
    const target = document.uri.with({ path: document.uri.path.replace(/lsh$/, 'bspl') });
    assert.match(await read(target), /^Grid Balancing \{$/m);
    assert.deepEqual(
      [window.activeTextEditor.document.uri.path, window.activeTextEditor.document.languageId],
      [target.path, 'bspl'],
    );
  });

  it('says in the preview why each generated parameter is there', async () => {
    assert.match(
      await hoverAt(await previewOf(await open('grid-balancing')), 'amount@Battery'),
      /Hands the right to bind amount to Battery/,
    );
    const preview = await previewOf(await open('drone-landing'));
    assert.match(await hoverAt(preview, 'done0'), /Land or Divert/);
    assert.match(await hoverAt(preview, 'Land-grant'), /Tower allows Drone to perform Land/);
  });

  it('leads from a message or a parameter of the preview back to the source', async () => {
    const document = await open('drone-landing');
    const preview = await previewOf(document);
    for (const [name, origin] of [
      ['Clear[', 'Clear'],
      ['Land-ask[', 'Land'],
      ['pad, out', 'pad'],
      ['Land-done0[', 'Land or Divert'],
    ]) {
      const [{ uri, range }] = await provided('DefinitionProvider', preview.uri, at(preview, name));
      assert.deepEqual([uri.toString(), document.getText(range)], [document.uri.toString(), origin]);
    }
  });
});
