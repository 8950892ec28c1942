// The contract of `waitUntil`, in this process. lsp.test.ts has the builder behind a real connection.
import { createLangshawServices } from '@langshaw/language';
import { Cancellation, DocumentState, EmptyFileSystem, OperationCancelled, URI } from 'langium';
import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { TIDY } from '../../../../test/support/texts';
import { LangshawDocumentBuilder } from '../../src/lsp/document-builder';

const uri = URI.parse('file:///a.lsh');

function editedDocument() {
  const revisions = { didEdit() {}, didValidate() {}, recencyOf: () => 0, uris: () => [uri.toString()] };
  const overrides = { workspace: { DocumentBuilder: (shared) => new LangshawDocumentBuilder(shared, revisions) } };
  const { workspace } = createLangshawServices(EmptyFileSystem, { shared: overrides }).shared;
  const builder = workspace.DocumentBuilder as LangshawDocumentBuilder;
  const edit = (text) => {
    const document = TextDocument.create(uri.toString(), 'langshaw', 1, text);
    workspace.TextDocuments.set(document);
    builder.didEdit(document);
  };
  edit(TIDY);
  return { builder, edit, document: () => workspace.LangiumDocuments.getDocument(uri) };
}

test('it resolves at the state that was asked for, for one document and for all', async () => {
  const { builder, document } = editedDocument();
  const { Parsed, Validated } = DocumentState;
  const waits = [builder.waitUntil(Parsed, uri), builder.waitUntil(Validated, uri), builder.waitUntil(Validated)];
  const reached = waits.map((wait) => wait.then(() => document().state));
  await builder.update([uri], []);
  const [early, ...late] = await Promise.all(reached);
  expect([early >= Parsed && early < Validated, late]).toEqual([true, [Validated, Validated]]);
});

test('the state of an older text does not count, and a cancellation ends the wait', async () => {
  const { builder, edit } = editedDocument();
  await builder.update([uri], []);
  edit('Another text');
  const cancellation = new Cancellation.CancellationTokenSource();
  const waiting = builder.waitUntil(DocumentState.Parsed, uri, cancellation.token);
  cancellation.cancel();
  await expect(waiting).rejects.toBe(OperationCancelled);
});
