// Opens a line of a log. The editor cannot open a packed log, or one with zeros in it, so those get a read-only view.
import { decodeLog } from '@langshaw/audit';
import { isFailure, messageOf } from '@langshaw/core';
import { type Disposable, Uri, window, workspace } from 'vscode';
import { lastPartOf } from '../files';
import { asNotification, revealIn } from '../links';

const SCHEME = 'langshaw-log';
/** An extension cannot open a longer document. */
const MAX_MEGABYTES = 50;

/** `line` is from 1. */
export async function revealLine(file: Uri, line: number): Promise<void> {
  const view = Uri.from({ scheme: SCHEME, path: `/${lastPartOf(file)}`, query: file.toString() });
  try {
    const document = await workspace
      .openTextDocument(/\.gz$/i.test(file.path) ? view : file)
      .then(undefined, () => workspace.openTextDocument(view));
    await revealIn(document, document.lineAt(Math.min(line, document.lineCount) - 1).range, false);
  } catch (error) {
    void window.showErrorMessage(asNotification(`Cannot open ${lastPartOf(file)}: ${messageOf(error)}`));
  }
}

export function provideLogViews(): Disposable {
  return workspace.registerTextDocumentContentProvider(SCHEME, {
    async provideTextDocumentContent({ query }) {
      const log = decodeLog(await workspace.fs.readFile(Uri.parse(query)), MAX_MEGABYTES * 2 ** 20);
      if (!log) throw new Error(`It has over ${MAX_MEGABYTES} MB.`);
      if (isFailure(log)) throw new Error(log.problem);
      return log.text.replaceAll('\0', '');
    },
  });
}
