// Notices that a protocol has got a new address: it is renamed or moved, or it was untitled and is saved.
import { Disposable, EventEmitter, type TextDocument, type Uri, workspace } from 'vscode';
import { isProtocol } from './server';

export class Moves implements Disposable {
  private readonly moves = new EventEmitter<(uri: Uri) => Uri | undefined>();
  /** Fires with a function from an address to its new one, which returns undefined for all that have not moved. */
  readonly onDidMove = this.moves.event;
  /** VS Code has no event for a first save. It copies the untitled text into the file, and then closes the untitled one. */
  private readonly copies = new WeakMap<TextDocument, Uri>();
  private readonly listeners = Disposable.from(
    this.moves,
    workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) this.moves.fire((uri) => moved(uri, oldUri, newUri));
    }),
    workspace.onDidChangeTextDocument(({ document }) => this.noteCopy(document)),
    workspace.onDidSaveTextDocument((document) => this.noteCopy(document)),
    workspace.onDidCloseTextDocument((document) => {
      const copy = this.copies.get(document);
      if (copy) this.moves.fire((uri) => moved(uri, document.uri, copy));
    }),
  );

  dispose(): void {
    this.listeners.dispose();
  }

  private noteCopy(document: TextDocument): void {
    if (document.isUntitled || !isProtocol(document)) return;
    const isOriginal = (other: TextDocument): boolean =>
      other.isUntitled && isProtocol(other) && other.getText() !== '' && other.getText() === document.getText();
    for (const original of workspace.textDocuments.filter(isOriginal)) this.copies.set(original, document.uri);
  }
}

/** `from` is the address itself, or a folder around it. */
function moved(uri: Uri, from: Uri, to: Uri): Uri | undefined {
  const isWithin = `${uri.toString()}/`.startsWith(`${from.toString()}/`);
  return isWithin ? to.with({ path: to.path + uri.path.slice(from.path.length) }) : undefined;
}
