// Ways to point at a command or at a place in a source.
import {
  Range,
  Selection,
  TabInputText,
  TextEditorRevealType,
  Uri,
  ViewColumn,
  window,
  type TextDocument,
  type TextEditor,
} from 'vscode';
import type { Range as PlainRange } from 'vscode-languageclient';

/** The arguments travel as JSON, so users' text stays text. */
export function commandUri(command: string, ...args: (string | number)[]): Uri {
  // VS Code decodes the query once more than it encodes it.
  return Uri.from({ scheme: 'command', path: command, query: encodeURIComponent(JSON.stringify(args)) });
}

export function toRange({ start, end }: PlainRange): Range {
  return new Range(start.line, start.character, end.line, end.character);
}

/** In the editor that has the document already, if one does. */
export async function revealIn(
  document: TextDocument,
  selection: Range | undefined,
  preserveFocus: boolean,
): Promise<TextEditor> {
  const holds = (input: unknown): boolean =>
    input instanceof TabInputText && input.uri.toString() === document.uri.toString();
  const visible = window.visibleTextEditors.find((editor) => editor.document === document);
  const viewColumn =
    visible?.viewColumn ??
    window.tabGroups.all.find(({ tabs }) => tabs.some(({ input }) => holds(input)))?.viewColumn ??
    ViewColumn.One;
  const editor = await window.showTextDocument(document, { viewColumn, preserveFocus });
  if (!selection) return editor;
  // Only the start of the line is revealed, so that a narrow editor does not scroll sideways.
  const lineStart = selection.start.with({ character: 0 });
  editor.selection = new Selection(selection.start, selection.end);
  editor.revealRange(new Range(lineStart, lineStart), TextEditorRevealType.InCenterIfOutsideViewport);
  return editor;
}

/** The column to the right of a document, so that views of it share one column and never cover it. */
export function columnBeside(document: TextDocument): ViewColumn {
  const column = window.visibleTextEditors.find((editor) => editor.document === document)?.viewColumn;
  return column === undefined ? ViewColumn.Beside : column + 1;
}

/** A notification turns "[text](target)" into a link, and knows no escape. */
export function asNotification(message: string): string {
  return message.replaceAll('](', '] (');
}

/** A list would draw "$(name)" as an icon. */
export function asLabel(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, '\\$&');
}
