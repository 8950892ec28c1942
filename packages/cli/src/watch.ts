// --watch: runs a command again whenever one of its protocols changes, appears or goes.
import { once } from 'node:events';
import { basename, dirname, resolve, sep } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { isProtocolFile, isSkippedName } from '@langshaw/language';
import { causeOf, EXIT, type ExitStatus } from './io/errors';
import { expand, isPattern, STANDARD_INPUT } from './io/inputs';
import { printError, Terminal } from './io/terminal';
import { extras } from './load-extras';

/** An editor saves a file in several steps. */
const SETTLING_MS = 100;

/** Ends only by Ctrl+C. */
export async function watch(paths: string[], run: () => Promise<ExitStatus>): Promise<ExitStatus> {
  if (paths.includes(STANDARD_INPUT)) {
    printError('--watch needs files or folders, and cannot watch standard input.');
    return EXIT.misuse;
  }
  const roots = paths.map((path) => resolve(fixedPartOf(path)));
  const named = new Set([...roots, ...(await expand(paths)).map(({ file }) => resolve(file))]);
  const leadsToNamed = (path: string): boolean => [...named].some((other) => (other + sep).startsWith(path + sep));
  const watcher = extras().watchFiles(roots, {
    ignoreInitial: true,
    ignored: (path, stats) =>
      (isSkippedName(basename(path)) || (stats?.isFile() === true && !isProtocolFile(path))) &&
      !leadsToNamed(resolve(path)),
  });
  watcher.on('error', (error) => printError(`Cannot watch: ${causeOf(error)}.`));
  await new Promise<void>((ready) => watcher.once('ready', ready));

  let changes = 0;
  watcher.on('all', (event, path) => (changes += Number(isChange(event, resolve(path), named))));
  const terminal = new Terminal(process.stderr);
  for (;;) {
    const seen = changes;
    if ((await run()) === EXIT.interrupted) break;
    terminal.print([terminal.paint('Watching for changes. Ctrl+C stops.', 'dim'), '']);
    while (changes === seen) await once(watcher, 'all').catch(() => undefined);
    await pause(SETTLING_MS);
  }
  await watcher.close();
  return EXIT.interrupted;
}

/** Only a protocol counts. The command itself makes folders and other files, for its output. */
export function isChange(event: string, path: string, named: ReadonlySet<string>): boolean {
  return !event.endsWith('Dir') && (isProtocolFile(path) || named.has(path));
}

/** The folder in which a pattern starts. */
function fixedPartOf(path: string): string {
  return isPattern(path) ? fixedPartOf(dirname(path)) : path;
}
