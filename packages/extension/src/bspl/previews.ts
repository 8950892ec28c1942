// The BSPL preview: a read-only document that follows its source. The editor applies each new text as a
// small edit, which keeps the scroll position.
import type { LinkedBspl } from '@langshaw/server';
import {
  Disposable,
  EventEmitter,
  TabInputText,
  ThemeColor,
  Uri,
  window,
  workspace,
  type FileDecoration,
  type Tab,
  type TextDocument,
} from 'vscode';
import { columnBeside } from '../links';
import type { Server } from '../server';

export const PREVIEW_SCHEME = 'langshaw-bspl';

export interface Preview {
  uri: Uri;
  source: Uri;
  /** The last good output, and the version of the source that it is about. */
  bspl?: LinkedBspl;
  version?: number;
  /** Why `bspl` is not about the current text. */
  outOfDate?: string;
  refreshing?: boolean;
  again?: boolean;
}

const TYPING_PAUSE_MS = 120;
/** After this long, output about older text is marked so, though new output is on its way. */
const PATIENCE_MS = 400;

export function sourceUriOf(preview: Uri): Uri | undefined {
  return preview.scheme === PREVIEW_SCHEME ? Uri.parse(preview.query) : undefined;
}

export class Previews implements Disposable {
  private readonly changes = new EventEmitter<Uri>();
  readonly onDidChange = this.changes.event;
  private readonly bySource = new Map<string, Preview>();
  private readonly listeners: Disposable;

  constructor(private readonly server: Server) {
    const decorate = (uri: Uri): FileDecoration | undefined =>
      this.at(uri)?.outOfDate === undefined
        ? undefined
        : { badge: '!', tooltip: 'Out of date', color: new ThemeColor('list.warningForeground') };
    this.listeners = Disposable.from(
      this.changes,
      workspace.registerTextDocumentContentProvider(PREVIEW_SCHEME, {
        onDidChange: this.onDidChange,
        provideTextDocumentContent: (uri) => this.contentOf(uri),
      }),
      window.registerFileDecorationProvider({
        onDidChangeFileDecorations: this.onDidChange,
        provideFileDecoration: decorate,
      }),
      // VS Code ignores a change that comes after it has read the content and before it has opened the document.
      workspace.onDidOpenTextDocument(({ uri }) => this.at(uri) && this.changes.fire(uri)),
      workspace.onDidCloseTextDocument(
        ({ uri }) =>
          this.at(uri) &&
          !workspace.textDocuments.some((open) => open.uri.toString() === uri.toString()) &&
          this.bySource.delete(uri.query),
      ),
      server.onDidChange((source) => {
        const preview = this.bySource.get(source);
        if (preview) void this.refresh(preview, TYPING_PAUSE_MS);
      }),
    );
  }

  at(uri: Uri): Preview | undefined {
    return uri.scheme === PREVIEW_SCHEME ? this.bySource.get(uri.query) : undefined;
  }

  async open(source: TextDocument, viewColumn = columnBeside(source)): Promise<void> {
    const name = source.uri.path.slice(source.uri.path.lastIndexOf('/') + 1).replace(/\.lsh$/i, '');
    const uri = Uri.from({ scheme: PREVIEW_SCHEME, path: `/Preview ${name}.bspl`, query: source.uri.toString() });
    await window.showTextDocument(await workspace.openTextDocument(uri), {
      viewColumn,
      preserveFocus: true,
      preview: false,
    });
  }

  /** Replaces the tab of each preview whose source has got a new address. */
  async follow(move: (source: Uri) => Uri | undefined): Promise<void> {
    for (const tab of window.tabGroups.all.flatMap(({ tabs }) => tabs)) {
      const source = tab.input instanceof TabInputText ? sourceUriOf(tab.input.uri) : undefined;
      const target = source && move(source);
      if (!target) continue;
      await this.open(await workspace.openTextDocument(target), tab.group.viewColumn);
      // VS Code may have replaced its tab objects meanwhile, and refuses an old one.
      const isOld = ({ input }: Tab): boolean => input instanceof TabInputText && input.uri.query === source.toString();
      await window.tabGroups.close(window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(isOld), true);
    }
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private async contentOf(uri: Uri): Promise<string> {
    let preview = this.at(uri);
    if (!preview) {
      preview = { uri, source: Uri.parse(uri.query), outOfDate: 'Compiling…' };
      this.bySource.set(uri.query, preview);
      // A preview that is reopened from the editor's history may have outlived its source's tab.
      await workspace.openTextDocument(preview.source).then(undefined, () => undefined);
      await Promise.race([this.refresh(preview, 0), wait(PATIENCE_MS)]);
    }
    const { bspl, outOfDate } = preview;
    if (!bspl) return `// No BSPL yet. ${outOfDate}\n`;
    // The mark takes the place of the first line and of the assurance, so that no other line moves.
    const mark = `// OUT OF DATE. ${outOfDate}\n// What follows is from an earlier text, and says nothing about this one.`;
    return outOfDate === undefined ? bspl.text : bspl.text.replace(/.*\n.*/, () => mark);
  }

  private async refresh(preview: Preview, delay: number): Promise<void> {
    preview.again = true;
    if (preview.refreshing) return;
    preview.refreshing = true;
    while (preview.again) {
      await wait(delay);
      preview.again = false;
      const impatience = setTimeout(
        () => this.update(preview, { outOfDate: preview.outOfDate ?? 'Compiling…' }),
        PATIENCE_MS,
      );
      const answer = await this.server.ask('compile', preview.source, {});
      clearTimeout(impatience);
      // A text with an error has only a direct translation, which must not replace the output for the text before.
      const keepsOutput = 'value' in answer && preview.bspl !== undefined && preview.bspl.error === undefined;
      if ('problem' in answer) this.update(preview, { outOfDate: answer.problem });
      else if (keepsOutput && answer.value.error) this.update(preview, { outOfDate: answer.value.error });
      else this.update(preview, { bspl: answer.value, version: answer.version, outOfDate: undefined });
    }
    preview.refreshing = false;
  }

  private update(preview: Preview, change: Partial<Preview>): void {
    Object.assign(preview, change);
    this.changes.fire(preview.uri);
  }
}

function wait(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}
