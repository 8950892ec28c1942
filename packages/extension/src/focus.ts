// Which protocol a command is about.
import { commands, Disposable, type Event, EventEmitter, type TextDocument, Uri, window, workspace } from 'vscode';
import { sourceUriOf } from './bspl/previews';
import { isProtocol } from './server';

/** A view of a protocol that is no text editor. */
interface ProtocolView {
  /** Undefined unless the view has the focus. */
  readonly activeDocument: TextDocument | undefined;
  readonly onDidChangeActiveDocument: Event<void>;
}

export class Focus implements Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly listeners: Disposable;
  private last?: TextDocument;

  constructor(private readonly explorer: ProtocolView) {
    const update = (): void => {
      this.last = this.inFront ?? this.last;
      void commands.executeCommand('setContext', 'langshaw.hasProtocol', this.current !== undefined);
      this.changes.fire();
    };
    const events = [
      explorer.onDidChangeActiveDocument,
      window.onDidChangeActiveTextEditor,
      window.tabGroups.onDidChangeTabGroups,
      workspace.onDidOpenTextDocument,
      workspace.onDidCloseTextDocument,
    ];
    this.listeners = Disposable.from(this.changes, ...events.map((event) => event(update)));
    update();
  }

  /** The protocol in the active editor, or the one that the active preview or explorer shows. */
  get inFront(): TextDocument | undefined {
    const active = window.activeTextEditor?.document;
    if (!active) return this.explorer.activeDocument;
    const source = sourceUriOf(active.uri)?.toString();
    return isProtocol(active) ? active : workspace.textDocuments.find(({ uri }) => uri.toString() === source);
  }

  /** The document that a menu or a link names, or else the one in front, or else the one that was last. */
  async resolve(uri?: Uri | string): Promise<TextDocument | undefined> {
    if (typeof uri === 'string' || uri instanceof Uri)
      return workspace.openTextDocument(typeof uri === 'string' ? Uri.parse(uri) : uri);
    const active = window.activeTextEditor?.document;
    const source = active && sourceUriOf(active.uri);
    // A preview stands for its own source and no other, also where that is closed.
    if (!source || this.inFront) return this.current;
    return source.scheme === 'untitled'
      ? undefined
      : workspace.openTextDocument(source).then(undefined, () => undefined);
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private get current(): TextDocument | undefined {
    return [this.inFront, this.last].find((document) => document && !document.isClosed && isProtocol(document));
  }
}
