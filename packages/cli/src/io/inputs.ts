// Paths to texts. A path is a file, a folder, a pattern, or "-" for standard input.
import { createReadStream, existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, isAbsolute, join, resolve, sep } from 'node:path';
import { uniqueBy } from '@langshaw/core';
import { decode, type Decoded, isProtocolFile, isSkippedName, MAX_BYTES } from '@langshaw/language';
import { extras } from '../load-extras';
import { causeOf } from './errors';

export const STANDARD_INPUT = '-';

export interface Path {
  file: string;
  /** Why it cannot be read, as a sentence. */
  problem?: string;
}

export type Input = { file: string; problem: string } | ({ file: string; bytes: Buffer } & Decoded);

/**
 * In the order given, and each file once. A folder stands for its .lsh files at any depth, less hidden ones and
 * node_modules. A pattern such as `*.lsh` is expanded unless a file has that very name.
 */
export async function expand(paths: readonly string[]): Promise<Path[]> {
  const found = await Promise.all(paths.map(expandOne));
  return uniqueBy(found.flat(), ({ file }) => (file === STANDARD_INPUT ? file : identityOf(file)));
}

/** The same for all the ways to name one file. */
export function identityOf(path: string): string {
  try {
    return realpathSync.native(path);
  } catch {
    return resolve(path);
  }
}

export function isPattern(path: string): boolean {
  return /[*?[{]/.test(path) && !existsSync(path);
}

export async function readInput({ file, problem }: Path): Promise<Input> {
  if (problem !== undefined) return { file, problem };
  try {
    const bytes = await (file === STANDARD_INPUT ? readStream(process.stdin) : readFile(file));
    const decoded = decode(bytes);
    // A character for each byte, so that a file that was cut short is refused as too large in any encoding.
    return { file, bytes, ...decoded, text: bytes.length > MAX_BYTES ? bytes.toString('latin1') : decoded.text };
  } catch (error) {
    return { file, problem: `Cannot read it: ${causeOf(error)}.` };
  }
}

/** What generated files call their source. */
export function sourceNameOf(file: string): string | undefined {
  return file === STANDARD_INPUT ? undefined : basename(file);
}

/** Unlike `expand`, it lists both a link and the file that the link leads to. */
export async function expandOne(file: string): Promise<Path[]> {
  if (isPattern(file)) {
    const options = { absolute: isAbsolute(file), expandDirectories: false, ignore: ['**/node_modules/**'] };
    const matches = await extras().glob(file.replaceAll(sep, '/'), options);
    return matches.length > 0
      ? matches.sort().map((match) => ({ file: match }))
      : [{ file, problem: 'No file matches the pattern.' }];
  }
  if (file === STANDARD_INPUT || !isFolder(file)) return [{ file }];
  const found = protocolsIn(file);
  return found.length > 0 ? found : [{ file, problem: 'The folder holds no .lsh file.' }];
}

/** A plain file is read at once, which is quicker. Anything else may be endless. */
async function readFile(file: string): Promise<Buffer> {
  const stats = statSync(file);
  const isPlain = stats.isFile() && stats.size > 0 && stats.size <= MAX_BYTES;
  return isPlain ? readFileSync(file) : readStream(createReadStream(file));
}

/** Stops once it has more than a protocol may have. */
async function readStream(stream: AsyncIterable<Buffer>): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_BYTES) break;
  }
  return Buffer.concat(chunks);
}

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** Links to folders are not followed, so there is no loop. */
function protocolsIn(folder: string): Path[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => !isSkippedName(name));
    return entries
      .sort((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((entry) => {
        const file = join(folder, entry.name);
        return entry.isDirectory() ? protocolsIn(file) : isProtocolFile(file) ? [{ file }] : [];
      });
  } catch (error) {
    return [{ file: folder, problem: `Cannot read it: ${causeOf(error)}.` }];
  }
}
