// The text of a log as people save it, in pieces, because a log can be larger than memory allows for one string.
import { type Failure, type Log, type LogReader, MAX_LINE_MEGABYTES } from '@langshaw/core';
import { Gunzip, isGzip } from './gunzip';
import { joined, LineDecoder } from './line-decoder';

const CHUNK_BYTES = 2 ** 16;
/** Enough to tell gzip. */
const FIRST_BYTES = 2;

/** Turns the bytes of one log, packed or not, into pieces of text. Each but the last ends with a line end. */
export class LogDecoder {
  /** Why the log cannot be read. Once this is set, no more pieces come. */
  problem?: string;
  private readonly lines = new LineDecoder();
  private gunzip?: Gunzip;
  /** Undefined once the format is known. */
  private start?: Uint8Array = new Uint8Array();

  /** After the last bytes: whether the log is packed, and its end is missing. */
  get isCut(): boolean {
    return this.gunzip?.isInMember ?? false;
  }

  *push(chunk: Uint8Array): Iterable<string> {
    const bytes = this.withStart(chunk);
    for (const plain of this.gunzip?.unpack(bytes) ?? chunksOf(bytes)) {
      if (this.problem !== undefined) return;
      yield this.lines.push(plain);
      if (this.lines.pendingBytes > MAX_LINE_MEGABYTES * 2 ** 20)
        this.problem = `It has a line of over ${MAX_LINE_MEGABYTES} MB, so it is no log.`;
    }
    if (this.gunzip?.isDamaged) this.problem ??= 'It is packed with gzip, and is damaged.';
  }

  /** The last piece. */
  end(): string {
    return (this.start ? this.lines.push(this.start) : '') + this.lines.end();
  }

  /** Gives the reader the last piece, and ends it. Returns why the log cannot be read, if it cannot. */
  finish(reader: LogReader): string | undefined {
    if (this.problem !== undefined) return this.problem;
    reader.read(this.end());
    return reader.end(this.isCut)?.problem;
  }

  /** Holds the first bytes back until they tell the format. */
  private withStart(chunk: Uint8Array): Uint8Array {
    if (!this.start) return chunk;
    const bytes = this.start.length > 0 ? joined([this.start, chunk]) : chunk;
    this.start = bytes.length < FIRST_BYTES ? bytes : undefined;
    if (isGzip(bytes)) this.gunzip = new Gunzip();
    return this.start ? new Uint8Array() : bytes;
  }
}

/** All of a log at once. Returns undefined where its text is longer than `maxLength`. */
export function decodeLog(bytes: Uint8Array, maxLength: number): Omit<Log, 'name'> | Failure | undefined {
  const decoder = new LogDecoder();
  let text = '';
  for (const piece of decoder.push(bytes)) {
    text += piece;
    if (text.length > maxLength) return undefined;
  }
  const { problem, isCut } = decoder;
  return problem === undefined ? { text: text + decoder.end(), isCut } : { problem };
}

function* chunksOf(bytes: Uint8Array): Iterable<Uint8Array> {
  for (let start = 0; start < bytes.length; start += CHUNK_BYTES) yield bytes.subarray(start, start + CHUNK_BYTES);
}
