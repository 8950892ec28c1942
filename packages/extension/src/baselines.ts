// The earlier text with which a protocol is compared: what the user has picked, or else the last commit, or else the
// text as it was opened.
import { isFailure, messageOf, type Failure } from '@langshaw/core';
import { decode } from '@langshaw/language';
import {
  Disposable,
  EventEmitter,
  RelativePattern,
  Uri,
  workspace,
  type GlobPattern,
  type Memento,
  type TextDocument,
} from 'vscode';
import type { Host } from './host';
import { isProtocol } from './server';

export interface Baseline {
  text: string;
  /** Such as "Since the last commit". */
  title: string;
  /** The user has asked for it, and so is told when nothing has changed. */
  isPicked?: boolean;
}

const PICKED = 'baselines';
const SINCE_OPENED = 'Since the file was opened';
const RENAME_MS = 2000;

export class Baselines implements Disposable {
  private readonly changes = new EventEmitter<void>();
  readonly onDidChange = this.changes.event;
  /** By the protocol's address: the last commit that was read, or else the text as it was opened. */
  private readonly earlier = new Map<string, Baseline>();
  /** By the protocol's address. They are saved with the workspace. */
  private readonly picked: Map<string, Baseline>;
  /** One for each repository, by its git folder. */
  private readonly watchers = new Map<string, Disposable>();
  private readonly listeners = Disposable.from(
    this.changes,
    workspace.onDidOpenTextDocument((document) => this.noteOpened(document)),
    workspace.onDidCloseTextDocument(({ uri }) => this.forgetLater(uri)),
    workspace.onDidGrantWorkspaceTrust(() => this.changes.fire()),
    workspace.onDidChangeConfiguration((event) => event.affectsConfiguration('git.path') && this.changes.fire()),
    // A repository may be made, or get its first commit, at any time.
    this.watcherFor('**/.git/logs/HEAD'),
  );

  constructor(
    private readonly host: Host,
    private readonly memory: Memento,
  ) {
    this.picked = new Map(memory.get<[string, Baseline][]>(PICKED, []));
    for (const document of workspace.textDocuments) this.noteOpened(document);
  }

  async of(document: TextDocument): Promise<Baseline> {
    const address = document.uri.toString();
    const picked = this.picked.get(address);
    if (picked) return picked;
    const committed = await this.textAt('HEAD', document);
    if (!isFailure(committed)) this.earlier.set(address, { text: committed, title: 'Since the last commit' });
    return this.earlier.get(address) ?? { text: document.getText(), title: SINCE_OPENED };
  }

  /** With no baseline, it goes back to the default. */
  pick({ uri }: TextDocument, baseline?: Baseline): void {
    if (baseline) this.picked.set(uri.toString(), { ...baseline, isPicked: true });
    else this.picked.delete(uri.toString());
    void this.memory.update(PICKED, [...this.picked]);
    this.changes.fire();
  }

  /** A protocol keeps its baseline under a new name, of which git may know nothing yet. */
  follow(move: (uri: Uri) => Uri | undefined): void {
    for (const baselines of [this.earlier, this.picked]) {
      for (const [address, baseline] of [...baselines]) {
        const target = move(Uri.parse(address));
        if (target) baselines.set(target.toString(), baseline);
      }
    }
    void this.memory.update(PICKED, [...this.picked]);
  }

  /** Runs git, but never in an untrusted workspace. */
  async textAt(revision: string, { uri }: TextDocument): Promise<string | Failure> {
    if (!workspace.isTrusted) return { problem: 'This workspace is not trusted, so git is not run.' };
    const { git } = this.host;
    if (!git || uri.scheme !== 'file') return { problem: 'git cannot be run on this file.' };
    try {
      const program = gitPaths().find(git.exists);
      this.watch(await git.gitFolderOf(uri.fsPath, program));
      const bytes = await (await git.checkout(revision, uri.fsPath, { program })).read();
      return bytes ? decode(bytes).text : { problem: `The file is new: ${revision} does not have it.` };
    } catch (error) {
      return { problem: messageOf(error) };
    }
  }

  dispose(): void {
    Disposable.from(this.listeners, ...this.watchers.values()).dispose();
  }

  private noteOpened(document: TextDocument): void {
    const address = document.uri.toString();
    if (isProtocol(document) && !this.earlier.has(address))
      this.earlier.set(address, { text: document.getText(), title: SINCE_OPENED });
  }

  /** A rename closes the old document before it is announced. */
  private forgetLater(uri: Uri): void {
    const isOpen = (): boolean =>
      workspace.textDocuments.some((document) => document.uri.toString() === uri.toString());
    setTimeout(() => isOpen() || this.earlier.delete(uri.toString()), RENAME_MS);
  }

  /** The git folder can lie outside the workspace. Its log does not exist before the first commit. */
  private watch(gitFolder: string): void {
    if (this.watchers.has(gitFolder)) return;
    const patterns = [
      new RelativePattern(Uri.file(gitFolder), 'logs'),
      new RelativePattern(Uri.joinPath(Uri.file(gitFolder), 'logs'), 'HEAD'),
    ];
    this.watchers.set(gitFolder, Disposable.from(...patterns.map((pattern) => this.watcherFor(pattern))));
  }

  private watcherFor(pattern: GlobPattern): Disposable {
    const watcher = workspace.createFileSystemWatcher(pattern);
    const announce = (): void => this.changes.fire();
    return Disposable.from(watcher, watcher.onDidCreate(announce), watcher.onDidChange(announce));
  }
}

/** The setting of VS Code's own git extension is a path, or a list of paths to try. */
function gitPaths(): string[] {
  return [workspace.getConfiguration('git').get<string | string[] | null>('path') ?? []].flat();
}
