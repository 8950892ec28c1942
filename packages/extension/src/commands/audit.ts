// "Audit Logs…": asks for logs, and lists their enactments.
import {
  type AuditListing,
  type AuditStatus,
  describeComplaint,
  describeWait,
  type LogPlace,
  printPlaces,
  type Replay,
  summaryLines,
  titleOf,
} from '@langshaw/audit';
import { countOf, listOf, messageOf } from '@langshaw/core';
import type { Questions } from '@langshaw/server';
import {
  ProgressLocation,
  type QuickPickItem,
  QuickPickItemKind,
  type TextDocument,
  ThemeIcon,
  Uri,
  window,
} from 'vscode';
import { browseBeside, chooseLogs, nameOf, readLogs, readVersions } from '../audit/inputs';
import { revealLine } from '../audit/reveal-line';
import type { ShownAudit } from '../explorer/messages';
import { asLabel, asNotification } from '../links';
import type { Server } from '../server';

interface Item extends QuickPickItem {
  pick?: () => unknown;
}

interface Choices {
  show: (picked: number) => void;
  reveal: (place: LogPlace) => unknown;
  addVersions: () => unknown;
}

const ICONS: Record<AuditStatus, string> = {
  violated: 'error',
  undecided: 'question',
  open: 'clock',
  abandoned: 'circle-slash',
  complete: 'pass',
};

/** `show` is called when the user picks an enactment. */
export async function auditLogs(
  server: Server,
  document: TextDocument,
  show: (audit: ShownAudit) => void,
): Promise<void> {
  const logs = await chooseLogs(document);
  if (logs.length === 0) return;
  const auditWith = async (versions: Uri[]): Promise<void> => {
    const listing = await listingOf(server, document, logs, versions);
    if (!listing) return;
    const { enactments, sources } = listing;
    const files = Object.fromEntries([...logs, ...versions].map((uri) => [nameOf(uri), uri.toString()]));
    offer(listing, {
      show: (picked) => show({ enactments, picked, files, sources }),
      reveal: ({ log, line }) => revealLine(Uri.parse(files[log]), line),
      async addVersions() {
        const more = await browseBeside(document, 'Pick the .lsh file or the protocol.json of a version');
        if (more.length > 0) await auditWith([...versions, ...more]);
      },
    });
  };
  await auditWith([]);
}

/** Tells the user why, where there is none. */
function listingOf(
  server: Server,
  document: TextDocument,
  logFiles: Uri[],
  versionFiles: Uri[],
): Thenable<Questions['audit']['value'] | undefined> {
  const options = { location: ProgressLocation.Notification, title: 'Auditing the logs', cancellable: true };
  const neighbours = document.isUntitled ? logFiles : [document.uri, ...logFiles];
  return window.withProgress(options, async (_, token) => {
    const answer = await Promise.all([readLogs(logFiles), readVersions(versionFiles, neighbours)]).then(
      ([logs, versions]) => server.ask('audit', document.uri, { logs, versions }, token),
      (error: unknown) => ({ problem: `Cannot read the files. ${messageOf(error)}` }),
    );
    if ('value' in answer) return answer.value;
    if (!token.isCancellationRequested) void window.showErrorMessage(asNotification(answer.problem));
    return undefined;
  });
}

/** The list closes when an enactment is picked. The explorer then offers the others. */
function offer(listing: AuditListing, choices: Choices): void {
  const options = {
    title: summaryLines(listing.summary).at(-1),
    placeHolder: 'Pick an enactment to show',
    matchOnDetail: true,
    matchOnDescription: true,
  };
  void window.showQuickPick(itemsOf(listing, choices), options).then((item) => item?.pick?.());
}

function itemsOf({ enactments, unreadable, complaints, summary }: AuditListing, choices: Choices): Item[] {
  const enactmentItems = enactments.map((enactment, index) => ({
    label: asLabel(titleOf(enactment)),
    iconPath: new ThemeIcon(ICONS[enactment.status]),
    description: enactment.status,
    detail: detailOf(enactment),
    pick: () => choices.show(index),
  }));
  const lineItem = (place: LogPlace, detail: string): Item => ({
    label: asLabel(printPlaces([place])),
    iconPath: new ThemeIcon('warning'),
    detail: asLabel(detail),
    pick: () => choices.reveal(place),
  });
  const versionItem = {
    label: 'Add a version…',
    iconPath: new ThemeIcon('add'),
    detail: asLabel(`The logs also name ${listOf(summary.missingVersions)}.`),
    pick: choices.addVersions,
  };
  const unlisted = Object.values(summary.statuses).reduce((sum, count) => sum + count) - enactments.length;
  const notes = [
    ...(unlisted > 0 ? [`${countOf(unlisted, 'more enactment')} are not listed. "langshaw audit" lists all.`] : []),
    ...summaryLines(summary).slice(0, -1),
  ];
  const isViolated = ({ description }: Item): boolean => description === 'violated';
  const sections: Record<string, Item[]> = {
    'unreadable lines': unreadable.map((line) => lineItem(line, line.problem)),
    'refused messages': complaints.map((complaint) => lineItem(complaint, describeComplaint(complaint))),
    'not violated': enactmentItems.filter((item) => !isViolated(item)),
    summary: notes.map((note) => ({ label: asLabel(note) })),
  };
  return [
    ...(summary.missingVersions.length > 0 ? [versionItem] : []),
    ...enactmentItems.filter(isViolated),
    ...Object.entries(sections).flatMap(([label, items]) =>
      items.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...items] : [],
    ),
  ];
}

function detailOf(enactment: Replay): string | undefined {
  const { status, reason, owed, unconfirmed } = enactment;
  const wait = describeWait(enactment, Date.now());
  const sentences = [
    (status !== 'complete' || owed) && reason,
    wait && `It has waited ${wait}.`,
    unconfirmed && `${countOf(unconfirmed.length, 'action is', 'actions are')} only heard of.`,
  ];
  return asLabel(sentences.filter(Boolean).join(' ')) || undefined;
}
