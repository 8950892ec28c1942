// The verdict on the protocol in front, in the status bar.
import { Disposable, StatusBarAlignment, ThemeColor, window } from 'vscode';
import type { Focus } from './focus';
import type { Server } from './server';
import { displayOf } from './status';

export function showStatus(server: Server, focus: Focus): Disposable {
  const item = window.createStatusBarItem('langshaw.status', StatusBarAlignment.Left);
  item.name = 'Langshaw';
  const update = (): void => {
    const document = focus.inFront;
    if (!document) return item.hide();
    const report = server.reportOn(document);
    const { status, icon, label, command, hint } = displayOf(report, server.isStopped);
    const notes = server.isStopped ? ['the language server has stopped'] : (report?.notes ?? []);
    item.text = `$(${icon}) Langshaw: ${label}${notes.length > 0 ? '*' : ''}`;
    item.tooltip = [...notes.map((note) => `* ${note}`), hint].join('\n');
    item.command = command;
    item.backgroundColor =
      status === 'unsafe' || status === 'not-live' || status === 'unmet-requirement'
        ? new ThemeColor('statusBarItem.errorBackground')
        : status === 'inconclusive'
          ? new ThemeColor('statusBarItem.warningBackground')
          : undefined;
    item.show();
  };
  update();
  return Disposable.from(item, server.onDidChange(update), focus.onDidChange(update));
}
