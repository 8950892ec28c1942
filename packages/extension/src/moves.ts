// Notices that a protocol has got a new address: it is renamed or moved, or it is saved under a new name.
import { Disposable, EventEmitter, TabInputText, Uri, window, workspace, type TextDocument } from 'vscode';
import { isProtocol } from './server';

export class Moves implements Disposable {
  private readonly moves = new EventEmitter<(uri: Uri) => Uri | undefined>();
  /** Fires with a function from an address to its new one, which returns undefined for all that have not moved. */
  readonly onDidMove = this.moves.event;
  /** VS Code has no event for a first save or for Save As. It copies the text into the file, and closes the old tab. */
  private readonly copies = new Map<string, Uri>();
  private readonly listeners = Disposable.from(
    this.moves,
    workspace.onDidRenameFiles(({ files }) => {
      for (const { oldUri, newUri } of files) this.moves.fire((uri) => moved(uri, oldUri, newUri));
    }),
    workspace.onDidChangeTextDocument(({ document }) => this.noteCopy(document)),
    workspace.onDidSaveTextDocument((document) => this.noteCopy(document)),
    workspace.onDidCloseTextDocument(() => this.announceCopies()),
    window.tabGroups.onDidChangeTabs(() => this.announceCopies()),
  );

  dispose(): void {
    this.listeners.dispose();
  }

  private noteCopy(copy: TextDocument): void {
    // VS Code empties an untitled document after its first save. That must not count as an edit.
    if (!isProtocol(copy) || copy.getText() === '') return;
    this.copies.delete(copy.uri.toString());
    if (copy.isUntitled) return;
    const isOriginal = (other: TextDocument): boolean =>
      other !== copy &&
      isProtocol(other) &&
      hasTab(other.uri) &&
      (other.isUntitled || !hasTab(copy.uri)) &&
      other.getText() === copy.getText();
    for (const { uri } of workspace.textDocuments.filter(isOriginal)) this.copies.set(uri.toString(), copy.uri);
  }

  /** A copy is a move once its tab has taken the place of the original's. */
  private announceCopies(): void {
    for (const [address, copy] of this.copies) {
      const original = Uri.parse(address);
      if (hasTab(original) || !hasTab(copy)) continue;
      this.copies.delete(address);
      this.moves.fire((uri) => moved(uri, original, copy));
    }
  }
}

function hasTab(uri: Uri): boolean {
  const tabs = window.tabGroups.all.flatMap((group) => group.tabs);
  return tabs.some(({ input }) => input instanceof TabInputText && input.uri.toString() === uri.toString());
}

/** `from` is the address itself, or a folder around it. */
function moved(uri: Uri, from: Uri, to: Uri): Uri | undefined {
  const isWithin = `${uri.toString()}/`.startsWith(`${from.toString()}/`);
  return isWithin ? to.with({ path: to.path + uri.path.slice(from.path.length) }) : undefined;
}
