// Writing a file whole or not at all, and so that it stays the same file to its users.
import {
  accessSync,
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fsyncSync,
  ftruncateSync,
  lstatSync,
  openSync,
  readFileSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
  writeFileSync,
  writeSync,
} from 'node:fs';
import { basename, dirname, isAbsolute, join, sep } from 'node:path';
import { decode, holdsProtocol, MAX_BYTES } from '@langshaw/language';
import { causeOf } from './errors';
import { printError } from './terminal';

const PRIVATE = 0o600;
const CANNOT_REPLACE = new Set(['EACCES', 'EPERM', 'EBUSY', 'EROFS', 'EINVAL']);

/** For what a command makes from a protocol. Throws where the file holds a protocol. */
export function writeOutput(path: string, content: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  const bytes = existing?.isFile() && existing.size <= MAX_BYTES ? readIfAllowed(path) : new Uint8Array();
  if (existing?.isFile() && [path, realpathSync(path)].some((name) => holdsProtocol(name, decode(bytes).text)))
    throw new Error('it is a protocol, and would be lost');
  writeSafely(path, content);
}

/**
 * Follows links, and keeps the file's mode, owner and hard links. It replaces the file with a finished copy where that
 * keeps them all, and else writes in place. A device or a pipe is written directly.
 */
export function writeSafely(path: string, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing) return replace(endOfLinks(path), bytes);
  if (!existing.isFile()) return writeFileSync(path, bytes);
  accessSync(path, constants.W_OK);
  if (existing.nlink > 1) return overwrite(path, bytes, existing.size);
  try {
    replace(realpathSync(path), bytes, existing);
  } catch (error) {
    if (!CANNOT_REPLACE.has((error as NodeJS.ErrnoException).code ?? '')) throw error;
    overwrite(path, bytes, existing.size);
  }
}

/** The copy of an existing file is private until it has that file's owner and mode. */
function replace(path: string, bytes: Uint8Array, existing?: Stats): void {
  const temporary = join(dirname(path), `.langshaw-${crypto.randomUUID()}.tmp`);
  const file = openSync(temporary, 'wx', existing && PRIVATE);
  try {
    try {
      if (existing && process.platform !== 'win32') fchownSync(file, existing.uid, existing.gid);
      if (existing) fchmodSync(file, existing.mode);
      writeFileSync(file, bytes);
      fsyncSync(file);
    } finally {
      closeSync(file);
    }
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

/** The file grows first, so that a full disk is found while the old content is still whole. */
function overwrite(path: string, bytes: Uint8Array, oldSize: number): void {
  const file = openSync(path, constants.O_WRONLY);
  const write = (start: number, end: number): void => {
    for (let at = start; at < end;) at += writeSync(file, bytes, at, end - at, at);
  };
  let size = oldSize;
  try {
    write(oldSize, bytes.length);
    write(0, Math.min(oldSize, bytes.length));
    size = bytes.length;
  } finally {
    ftruncateSync(file, size);
    fsyncSync(file);
    closeSync(file);
  }
}

/** Where a file that does not exist yet would be, past any dangling links. */
function endOfLinks(path: string): string {
  const real = join(realpathSync.native(dirname(path)), basename(path));
  if (!lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink()) return real;
  const target = readlinkSync(real);
  return endOfLinks(isAbsolute(target) ? target : dirname(real) + sep + target);
}

function readIfAllowed(path: string): Uint8Array {
  try {
    return readFileSync(path);
  } catch {
    return new Uint8Array();
  }
}

/** Writes to the file, or to standard output where there is none. Returns false after it has reported a failure. */
export function emit(text: string, file = '-'): boolean {
  try {
    if (file === '-') process.stdout.write(text);
    else writeOutput(file, text);
    return true;
  } catch (error) {
    printError(`Cannot write ${file}: ${causeOf(error)}.`);
    return false;
  }
}
