// Ties a preview to its source: the cursor's action is highlighted, and names lead back and explain themselves.
import { plain } from '@langshaw/language';
import type { LinkedBspl } from '@langshaw/server';
import {
  Disposable,
  Hover,
  languages,
  Location,
  MarkdownString,
  OverviewRulerLane,
  type Position,
  Range,
  type Tab,
  type TabChangeEvent,
  TabInputText,
  type TextDocument,
  type TextEditor,
  TextEditorRevealType,
  ThemeColor,
  window,
  workspace,
} from 'vscode';
import { revealIn, toRange } from '../links';
import { type Preview, PREVIEW_SCHEME, type Previews } from './previews';

export function linkPreviews(previews: Previews): Disposable {
  const highlight = window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new ThemeColor('editor.rangeHighlightBackground'),
    borderColor: new ThemeColor('focusBorder'),
    borderStyle: 'solid',
    borderWidth: '0 0 0 3px',
    overviewRulerColor: new ThemeColor('focusBorder'),
    overviewRulerLane: OverviewRulerLane.Left,
  });
  const faded = window.createTextEditorDecorationType({ opacity: '0.5' });
  const decorate = (reveal?: TextEditor): void => {
    for (const editor of window.visibleTextEditors) {
      const preview = previews.at(editor.document.uri);
      if (!preview) continue;
      const block = blockAtCursor(preview);
      editor.setDecorations(highlight, block ? [block] : []);
      editor.setDecorations(
        faded,
        preview.outOfDate === undefined ? [] : [new Range(1, 0, editor.document.lineCount, 0)],
      );
      if (block && reveal?.document.uri.toString() === preview.source.toString())
        editor.revealRange(block, TextEditorRevealType.InCenterIfOutsideViewport);
    }
  };
  const symbolAt = (document: TextDocument, position: Position): LinkedBspl['symbols'][number] | undefined => {
    const word = document.getWordRangeAtPosition(position, /[\p{L}\p{N}_][\p{L}\p{N}_@-]*/u);
    const { text } = document.lineAt(position);
    const named =
      previews.at(document.uri)?.bspl?.symbols.filter(({ spelling }) => word && spelling === document.getText(word)) ??
      [];
    const kind =
      text.startsWith('  roles ') || (text.includes(' -> ') && position.character <= text.indexOf(':'))
        ? 'role'
        : 'name';
    return named.find((symbol) => symbol.kind === kind) ?? named.at(0);
  };
  // VS Code opens a definition in the column that asked for it. Where the source is open in another, we go there instead.
  let asked: Location | undefined;
  const closeSecondCopy = async ({ opened }: TabChangeEvent): Promise<void> => {
    const target = asked;
    const showsSource = ({ input }: Tab): boolean =>
      input instanceof TabInputText && input.uri.toString() === target?.uri.toString();
    const isBesidePreview = ({ group }: Tab): boolean =>
      group.tabs.some(({ input }) => input instanceof TabInputText && previews.at(input.uri));
    const copy = opened.find((tab) => showsSource(tab) && isBesidePreview(tab));
    if (!target || !copy || window.tabGroups.all.flatMap(({ tabs }) => tabs).filter(showsSource).length < 2) return;
    asked = undefined;
    await window.tabGroups.close(copy);
    await revealIn(await workspace.openTextDocument(target.uri), target.range, false);
  };

  return Disposable.from(
    window.tabGroups.onDidChangeTabs(closeSecondCopy),
    workspace.onDidChangeTextDocument(
      ({ document }) => document.uri.toString() === asked?.uri.toString() && (asked = undefined),
    ),
    highlight,
    faded,
    // Typing moves the cursor too, and must not scroll the preview. `blockAtCursor` has nothing until the BSPL has caught up.
    window.onDidChangeTextEditorSelection(({ textEditor }) => decorate(textEditor)),
    window.onDidChangeVisibleTextEditors(() => decorate()),
    workspace.onDidChangeTextDocument(({ document }) => document.uri.scheme === PREVIEW_SCHEME && decorate()),
    previews.onDidChange(() => decorate()),
    languages.registerDefinitionProvider(
      { scheme: PREVIEW_SCHEME },
      {
        provideDefinition(document, position) {
          const [preview, range] = [previews.at(document.uri), symbolAt(document, position)?.source];
          const isCurrent = preview && range && preview.outOfDate === undefined;
          asked = isCurrent ? new Location(preview.source, toRange(range)) : undefined;
          return asked;
        },
      },
    ),
    languages.registerHoverProvider(
      { scheme: PREVIEW_SCHEME },
      {
        provideHover(document, position) {
          const why = symbolAt(document, position)?.why;
          return why === undefined ? undefined : new Hover(new MarkdownString(plain(why)));
        },
      },
    ),
  );
}

function blockAtCursor({ source, bspl, version }: Preview): Range | undefined {
  const editor = [window.activeTextEditor, ...window.visibleTextEditors].find(
    (candidate) => candidate?.document.uri.toString() === source.toString(),
  );
  if (!editor || !bspl || editor.document.version !== version) return undefined;
  const cursor = editor.selection.active;
  // An action that is named inside another wins over it, and the role before an action counts as part of it.
  const places = bspl.blocks.flatMap((block) => block.source.map((range) => ({ block, range: toRange(range) })));
  const around = places.filter(({ range }) => range.contains(cursor));
  const place =
    around.find(({ range }) => around.every((other) => other.range.contains(range))) ??
    places.find(({ range }) => range.start.line === cursor.line && range.start.isAfter(cursor));
  return place && new Range(place.block.first, 0, place.block.last, 0);
}
