// The earlier text with which a protocol is compared: what the user has picked, or else the last commit, or else the
// text as it was opened.
import { isFailure, messageOf, type Failure } from '@langshaw/core';
import { decode } from '@langshaw/language';
import { Disposable, EventEmitter, RelativePattern, type TextDocument, Uri, workspace } from 'vscode';
import type { Host } from './host';
import { isProtocol } from './server';

export interface Baseline {
  text: string;
  /** Such as "Since the last commit". */
  title: string;
  /** The user has asked for it, and so is told when nothing has changed. */
  isPicked?: boolean;
}

export class Baselines implements Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  private readonly opened = new WeakMap<TextDocument, string>();
  private readonly picked = new WeakMap<TextDocument, Baseline>();
  /** One for each repository, by its git folder. */
  private readonly watchers = new Map<string, Disposable>();
  private readonly listeners = Disposable.from(
    this.changes,
    workspace.onDidOpenTextDocument((document) => this.noteOpened(document)),
    workspace.onDidGrantWorkspaceTrust(() => this.changes.fire()),
  );

  constructor(private readonly host: Host) {
    for (const document of workspace.textDocuments) this.noteOpened(document);
  }

  async of(document: TextDocument): Promise<Baseline> {
    const picked = this.picked.get(document);
    if (picked) return picked;
    const committed = await this.textAt('HEAD', document);
    if (!isFailure(committed)) return { text: committed, title: 'Since the last commit' };
    return { text: this.opened.get(document) ?? document.getText(), title: 'Since the file was opened' };
  }

  /** With no baseline, it goes back to the default. */
  pick(document: TextDocument, baseline?: Baseline): void {
    if (baseline) this.picked.set(document, { ...baseline, isPicked: true });
    else this.picked.delete(document);
    this.changes.fire();
  }

  /** Runs git, but never in an untrusted workspace. */
  async textAt(revision: string, { uri }: TextDocument): Promise<string | Failure> {
    if (!workspace.isTrusted) return { problem: 'This workspace is not trusted, so git is not run.' };
    const { git } = this.host;
    if (!git || uri.scheme !== 'file') return { problem: 'git cannot be run on this file.' };
    try {
      this.watch(await git.gitFolderOf(uri.fsPath));
      const bytes = await (await git.checkout(revision, uri.fsPath)).read();
      return bytes ? decode(bytes).text : { problem: `The file is new: ${revision} does not have it.` };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  dispose(): void {
    Disposable.from(this.listeners, ...this.watchers.values()).dispose();
  }

  private noteOpened(document: TextDocument): void {
    if (isProtocol(document)) this.opened.set(document, document.getText());
  }

  private watch(gitFolder: string): void {
    if (this.watchers.has(gitFolder)) return;
    const watcher = workspace.createFileSystemWatcher(
      new RelativePattern(Uri.joinPath(Uri.file(gitFolder), 'logs'), 'HEAD'),
    );
    this.watchers.set(
      gitFolder,
      Disposable.from(
        watcher,
        watcher.onDidChange(() => this.changes.fire()),
      ),
    );
  }
}
