// Marks, in the source, the actions of the step that the explorer has in view.
import { Disposable, OverviewRulerLane, ThemeColor, type Uri, window } from 'vscode';
import { toRange } from '../links';
import type { Server } from '../server';

export class Highlighter implements Disposable {
  private readonly decoration = window.createTextEditorDecorationType({
    backgroundColor: new ThemeColor('editor.findMatchHighlightBackground'),
    outlineColor: new ThemeColor('focusBorder'),
    outlineStyle: 'solid',
    outlineWidth: '1px',
    overviewRulerColor: new ThemeColor('focusBorder'),
    overviewRulerLane: OverviewRulerLane.Center,
  });
  private readonly listeners = Disposable.from(
    this.decoration,
    window.onDidChangeVisibleTextEditors(() => this.draw()),
  );
  private step?: { uri: Uri; actions: string[] };
  private visible = false;

  constructor(private readonly server: Server) {}

  highlight(uri: Uri, actions: string[]): Promise<void> {
    this.step = { uri, actions };
    return this.draw();
  }

  setVisible(visible: boolean): void {
    this.visible = visible;
    void this.draw();
  }

  dispose(): void {
    this.listeners.dispose();
  }

  private async draw(): Promise<void> {
    const { step } = this;
    const answer =
      step && this.visible ? await this.server.ask('locate', step.uri, { actions: step.actions }) : undefined;
    if (step !== this.step) return;
    const ranges = answer && 'value' in answer && this.visible ? answer.value.map(toRange) : [];
    for (const editor of window.visibleTextEditors)
      editor.setDecorations(this.decoration, editor.document.uri.toString() === step?.uri.toString() ? ranges : []);
  }
}
