// The order of events that a real workbench gives only now and then, on a busy machine.
import { URI } from 'langium';
import { afterEach, expect, test, vi } from 'vitest';
import { Emitter } from 'vscode-languageserver';

const opened = new Emitter();
let provider;

vi.doMock('vscode', () => ({
  Disposable: { from: () => undefined },
  EventEmitter: Emitter,
  Uri: URI,
  window: { registerFileDecorationProvider: () => undefined },
  workspace: {
    registerTextDocumentContentProvider: (_scheme, given) => (provider = given),
    onDidOpenTextDocument: opened.event,
    onDidCloseTextDocument: () => undefined,
    openTextDocument: () => Promise.resolve(),
  },
}));
const { PREVIEW_SCHEME, Previews } = await import('../../src/bspl/previews');

afterEach(() => vi.useRealTimers());

test('BSPL that arrives while its preview is opening is shown once the preview is open', async () => {
  vi.useFakeTimers();
  const compiled = Promise.withResolvers();
  new Previews({ onDidChange: () => undefined, ask: () => compiled.promise });
  const uri = URI.from({ scheme: PREVIEW_SCHEME, path: '/Preview hire.bspl', query: 'file:///hire.lsh' });
  let shown = provider.provideTextDocumentContent(uri);
  await vi.runAllTimersAsync();
  expect(await shown).toBe('// No BSPL yet. Compiling…\n');

  compiled.resolve({ version: 1, value: { text: 'Bike Hire {}' } });
  await vi.runAllTimersAsync();
  // VS Code heeds a change only when the document is open.
  provider.onDidChange((changed) => (shown = provider.provideTextDocumentContent(changed)));
  opened.fire({ uri });
  expect(await shown).toBe('Bike Hire {}');
});
