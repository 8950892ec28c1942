// VS Code drops the tab of a virtual document when its window reloads. This brings the previews back.
import { type Disposable, type Memento, TabInputText, Uri, type ViewColumn, window, workspace } from 'vscode';
import { sourceUriOf } from './previews';

interface OpenTab {
  uri: string;
  viewColumn: ViewColumn;
}

const KEY = 'previews';

/** Reopens each remembered preview whose source is still open, and remembers the previews from then on. */
export function restorePreviews(memory: Memento): Disposable {
  const open = new Set(textTabs().map(({ uri }) => uri));
  for (const { uri, viewColumn } of memory.get<OpenTab[]>(KEY, [])) {
    const preview = Uri.parse(uri);
    if (open.has(uri) || !open.has(sourceUriOf(preview)?.toString() ?? '')) continue;
    void workspace
      .openTextDocument(preview)
      .then((document) => window.showTextDocument(document, { viewColumn, preserveFocus: true, preview: false }));
  }
  return window.tabGroups.onDidChangeTabs(() => {
    const previews = textTabs().filter(({ uri }) => sourceUriOf(Uri.parse(uri)));
    if (JSON.stringify(previews) !== JSON.stringify(memory.get(KEY, []))) void memory.update(KEY, previews);
  });
}

function textTabs(): OpenTab[] {
  return window.tabGroups.all.flatMap(({ tabs, viewColumn }) =>
    tabs.flatMap(({ input }) => (input instanceof TabInputText ? [{ uri: input.uri.toString(), viewColumn }] : [])),
  );
}
