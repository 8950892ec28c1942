// "Audit Logs…": asks for logs, and lists their enactments.
import {
  type AuditListing,
  type AuditStatus,
  countOf,
  type Log,
  messageOf,
  printPlaces,
  type Replay,
  summaryLines,
  titleOf,
} from '@langshaw/core';
import { decodeLog } from '@langshaw/language';
import {
  ProgressLocation,
  type QuickPickItem,
  QuickPickItemKind,
  Range,
  type TextDocument,
  ThemeIcon,
  Uri,
  window,
  workspace,
} from 'vscode';
import { asNotification } from '../links';
import type { Server } from '../server';

interface Item extends QuickPickItem {
  pick?: () => unknown;
}

const ICONS: Record<AuditStatus, string> = {
  violated: 'error',
  undecided: 'question',
  open: 'clock',
  complete: 'pass',
};
const MAX_LOGS_OFFERED = 500;
/** The logs go to the server in one message. */
const MAX_MEGABYTES = 200;

/** `show` is called with the enactment that the user picks. */
export async function auditLogs(server: Server, document: TextDocument, show: (picked: Replay) => void): Promise<void> {
  const files = await chooseLogs(document);
  if (files.length === 0) return;
  const uris = new Map(files.map((uri) => [workspace.asRelativePath(uri), uri]));
  const options = { location: ProgressLocation.Notification, title: 'Auditing the logs', cancellable: true };
  const listing = await window.withProgress(options, async (_, token) => {
    const answer = await readLogs(uris).then(
      (logs) => server.ask('audit', document.uri, { logs }, token),
      (error: unknown) => ({ problem: `Cannot read the logs: ${messageOf(error)}` }),
    );
    if ('value' in answer) return answer.value;
    if (!token.isCancellationRequested) void window.showErrorMessage(asNotification(answer.problem));
    return undefined;
  });
  if (listing) offer(listing, itemsOf(listing, uris, show));
}

/** Offers the workspace's logs first, because the file dialog of a remote window picks only one file. */
async function chooseLogs({ uri, isUntitled }: TextDocument): Promise<Uri[]> {
  const title = 'Audit Logs';
  const found = await workspace.findFiles('**/*.{log,jsonl,ndjson}', '**/{node_modules,.*}/**', MAX_LOGS_OFFERED);
  const items: (QuickPickItem & { file?: Uri })[] = found
    .map((file) => ({ label: asLabel(workspace.asRelativePath(file)), file }))
    .sort((a, b) => a.label.localeCompare(b.label));
  const browse = { label: 'Other files…' };
  const options = { title, placeHolder: 'Pick the log of each role', canPickMany: true } as const;
  const picked: typeof items | undefined =
    found.length > 0 ? await window.showQuickPick([...items, browse], options) : [browse];
  const chosen = picked?.flatMap(({ file }) => file ?? []) ?? [];
  if (!picked?.includes(browse)) return chosen;
  const defaultUri = isUntitled ? undefined : Uri.joinPath(uri, '..');
  return [...chosen, ...((await window.showOpenDialog({ title, canSelectMany: true, defaultUri })) ?? [])];
}

async function readLogs(uris: Map<string, Uri>): Promise<Log[]> {
  const sizes = await Promise.all([...uris.values()].map(async (uri) => (await workspace.fs.stat(uri)).size));
  if (sizes.reduce((sum, size) => sum + size, 0) > MAX_MEGABYTES * 2 ** 20)
    throw new Error(`they have over ${MAX_MEGABYTES} MB. The command "langshaw audit" has no such limit.`);
  return Promise.all(
    [...uris].map(async ([name, uri]) => ({ name, text: decodeLog(await workspace.fs.readFile(uri)) })),
  );
}

/** The list closes when an enactment is picked. */
function offer({ summary }: AuditListing, items: Item[]): void {
  const options = {
    title: summaryLines(summary).at(-1),
    placeHolder: 'Pick an enactment to show',
    matchOnDetail: true,
  };
  void window.showQuickPick(items, { ...options, matchOnDescription: true }).then((item) => item?.pick?.());
}

function itemsOf(listing: AuditListing, uris: Map<string, Uri>, show: (picked: Replay) => void): Item[] {
  const { enactments, unreadable, summary } = listing;
  const enactmentItems = enactments.map((enactment) => ({
    label: asLabel(titleOf(enactment)),
    iconPath: new ThemeIcon(ICONS[enactment.status]),
    description: enactment.status,
    detail: enactment.status === 'complete' && !enactment.owed ? undefined : asLabel(enactment.reason),
    pick: () => show(enactment),
  }));
  const unreadableItems = unreadable.map(({ log, line, problem }) => ({
    label: asLabel(printPlaces([{ log, line }])),
    iconPath: new ThemeIcon('warning'),
    detail: asLabel(problem),
    pick: () => reveal(uris.get(log), line),
  }));
  const unlisted = Object.values(summary.statuses).reduce((sum, count) => sum + count) - enactments.length;
  const notes = [
    ...(unlisted > 0 ? [`${countOf(unlisted, 'more enactment')} are not listed. "langshaw audit" lists all.`] : []),
    ...summaryLines(summary).slice(0, -1),
  ];
  const isViolated = ({ description }: Item): boolean => description === 'violated';
  return [
    ...enactmentItems.filter(isViolated),
    ...section('unreadable lines', unreadableItems),
    ...section(
      'not violated',
      enactmentItems.filter((item) => !isViolated(item)),
    ),
    ...section(
      'summary',
      notes.map((label) => ({ label })),
    ),
  ];
}

function section(label: string, items: Item[]): Item[] {
  return items.length > 0 ? [{ label, kind: QuickPickItemKind.Separator }, ...items] : [];
}

function reveal(uri: Uri | undefined, line: number): unknown {
  return uri && window.showTextDocument(uri, { selection: new Range(line - 1, 0, line - 1, 0) });
}

/** A list would draw "$(name)" as an icon. */
function asLabel(text: string): string {
  return text.replace(/\$\([\w~-]+\)/g, '\\$&');
}
