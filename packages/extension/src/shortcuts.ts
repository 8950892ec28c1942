// Ways from the text to the explorer and the preview: the code lens, and a link and an action on each squiggle.
import type { Subject } from '@langshaw/server';
import {
  CodeAction,
  CodeActionKind,
  CodeLens,
  type Command,
  Disposable,
  EventEmitter,
  Hover,
  languages,
  MarkdownString,
  Range,
  type TextDocument,
  window,
} from 'vscode';
import { commandUri, toRange } from './links';
import type { Server } from './server';
import { displayOf } from './status';

/** An editor drops a pending update of its lenses when it loses the focus, so it is told a second time. */
const REMINDER_MS = 1000;

export function offerShortcuts(server: Server): Disposable {
  const lensChanges = new EventEmitter<void>();
  let reminder: ReturnType<typeof setTimeout> | undefined;
  const lastPlaces = new WeakMap<TextDocument, Range>();
  const provideCodeLenses = (document: TextDocument): CodeLens[] => {
    const report = server.reportOn(document);
    // The lens stays where it was while the server reads an edit, so that the text does not jump.
    if (report) lastPlaces.set(document, toRange(report.title));
    const place = lastPlaces.get(document);
    if (!place || report?.name === '') return [];
    const { icon, label, command, hint } = displayOf(report, server.isStopped);
    const lens = (title: string, name: string, tooltip?: string): CodeLens =>
      new CodeLens(place, { title, command: name, tooltip, arguments: [document.uri] });
    const notes = report?.notes.length ? ` (${report.notes.join('; ')})` : '';
    return [
      lens(`$(${icon})\u00A0${label}${notes}`, command, hint),
      report?.violations.length
        ? lens('Counterexample', 'langshaw.showCounterexample')
        : lens('Explore', 'langshaw.explore'),
      lens('BSPL', 'langshaw.openPreview'),
    ];
  };
  return Disposable.from(
    lensChanges,
    server.onDidChange(() => {
      lensChanges.fire();
      clearTimeout(reminder);
      reminder = setTimeout(() => lensChanges.fire(), REMINDER_MS);
    }),
    window.onDidChangeActiveTextEditor(() => lensChanges.fire()),
    languages.registerCodeLensProvider('langshaw', { onDidChangeCodeLenses: lensChanges.event, provideCodeLenses }),
    languages.registerCodeActionsProvider(
      'langshaw',
      {
        provideCodeActions: (document, range) =>
          shortcutsAt(server, document, range).map((command) =>
            Object.assign(new CodeAction(command.title, CodeActionKind.QuickFix), { command }),
          ),
      },
      { providedCodeActionKinds: [CodeActionKind.QuickFix] },
    ),
    languages.registerHoverProvider('langshaw', {
      provideHover(document, position) {
        const links = shortcutsAt(server, document, new Range(position, position)).map(linkTo);
        return links.length > 0 ? new Hover(links) : undefined;
      },
    }),
  );
}

function shortcutsAt(server: Server, document: TextDocument, range: Range): Command[] {
  const report = server.reportOn(document);
  const first = (subjects: Subject[] | undefined, title: string, command: string): Command[] =>
    (subjects ?? [])
      .filter((subject) => toRange(subject.range).intersection(range))
      .slice(0, 1)
      .map(({ id }) => ({ title, command, arguments: [document.uri.toString(), id] }));
  const counterexamples = report?.violations.filter(({ hasEnactment }) => hasEnactment);
  return [
    ...first(counterexamples, 'Show the counterexample', 'langshaw.showCounterexample'),
    ...first(report?.witnesses, 'Show an enactment that meets it', 'langshaw.showCounterexample'),
    ...first(report?.races, 'Show the message race', 'langshaw.showRace'),
  ];
}

function linkTo({ title, command, arguments: args = [] }: Command): MarkdownString {
  const link = new MarkdownString(`[${title}](<${commandUri(command, ...(args as string[])).toString()}>)`);
  link.isTrusted = { enabledCommands: [command] };
  return link;
}
