// Finds, asks for and reads the files of an audit.
import { CONTRACT_FILE, contractFilesIn } from '@langshaw/contract';
import { type Log, decodeLog, type VersionFile } from '@langshaw/audit';
import { isFailure } from '@langshaw/core';
import { type QuickPickItem, type TextDocument, Uri, window, workspace } from 'vscode';
import { folderAt, readText } from '../files';
import { asLabel } from '../links';

/** The logs go to the server in one message. */
const MAX_MEGABYTES = 200;
const MAX_FILES_FOUND = 500;
/** Also as logrotate names them. */
const LOGS = '**/{*.log,*.jsonl,*.ndjson,*.log.*,*.jsonl.*,*.ndjson.*,*.log-*,*.jsonl-*}';
const SKIPPED = '**/{node_modules,.*}/**';

/** Offers the workspace's logs first, because the file dialog of a remote window picks only one file. */
export async function chooseLogs(document: TextDocument): Promise<Uri[]> {
  const title = 'Audit Logs';
  const found = await workspace.findFiles(LOGS, SKIPPED, MAX_FILES_FOUND);
  const items: (QuickPickItem & { file?: Uri })[] = found
    .map((file) => ({ label: asLabel(nameOf(file)), file }))
    .sort((a, b) => a.label.localeCompare(b.label));
  const browse = { label: 'Other files…' };
  const options = { title, placeHolder: 'Pick the log of each role', canPickMany: true, ignoreFocusOut: true } as const;
  const picked: typeof items | undefined =
    found.length > 0 ? await window.showQuickPick([...items, browse], options) : [browse];
  const chosen = picked?.flatMap(({ file }) => file ?? []) ?? [];
  return picked?.includes(browse) ? [...chosen, ...(await browseBeside(document, title))] : chosen;
}

export async function browseBeside({ uri, isUntitled }: TextDocument, title: string): Promise<Uri[]> {
  const defaultUri = isUntitled ? undefined : Uri.joinPath(uri, '..');
  return (await window.showOpenDialog({ title, canSelectMany: true, defaultUri })) ?? [];
}

/** Throws a sentence where one cannot be read. */
export async function readLogs(files: readonly Uri[]): Promise<Log[]> {
  const logs: Log[] = [];
  let room = MAX_MEGABYTES * 2 ** 20;
  for (const [name, uri] of new Map(files.map((file) => [nameOf(file), file]))) {
    const fits = (await workspace.fs.stat(uri)).size <= room;
    const log = fits ? decodeLog(await workspace.fs.readFile(uri), room) : undefined;
    if (!log) throw new Error(`They have over ${MAX_MEGABYTES} MB. The command "langshaw audit" has no such limit.`);
    if (isFailure(log)) throw new Error(`${name}: ${log.problem}`);
    logs.push({ name, ...log });
    room -= log.text.length;
  }
  return logs;
}

/**
 * The picked ones, and those of each generated project in the workspace or beside one of `neighbours`. A version counts
 * only where a log names it, so a wrong guess does no harm.
 */
export async function readVersions(picked: readonly Uri[], neighbours: readonly Uri[]): Promise<VersionFile[]> {
  const folders = new Map(neighbours.map((uri) => Uri.joinPath(uri, '..')).map((uri) => [uri.toString(), uri]));
  const found = await Promise.all([
    ...[...folders.values()].map(contractsIn),
    workspace.findFiles(`**/${CONTRACT_FILE}`, SKIPPED, MAX_FILES_FOUND),
  ]);
  const guesses = [...new Map(found.flat().map((uri) => [nameOf(uri), uri]))].map(([name, uri]) =>
    readText(uri).then(
      (text) => [{ name, text, isGuess: true }],
      () => [],
    ),
  );
  const chosen = picked.map(async (uri) => [{ name: nameOf(uri), text: await readText(uri) }]);
  return (await Promise.all([...chosen, ...guesses])).flat();
}

/** What the audit calls a file. */
export function nameOf(file: Uri): string {
  return workspace.asRelativePath(file);
}

async function contractsIn(project: Uri): Promise<Uri[]> {
  const files = await contractFilesIn(folderAt(project)).catch(() => []);
  return files.map(({ path }) => Uri.joinPath(project, path));
}
