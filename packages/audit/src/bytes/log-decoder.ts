// Turns the bytes of a log into text. The text comes in pieces, because a log can be too large for one string.
import type { Failure } from '@langshaw/core';
import { Gunzip, isGzip } from './gunzip';
import { joined, LineDecoder } from './line-decoder';

/** This is also the limit for a JSON object that takes several lines. */
export const MAX_LINE_MEGABYTES = 64;

const CHUNK_BYTES = 2 ** 16;
/** The first two bytes tell whether a log is packed with gzip. */
const FIRST_BYTES = 2;

export class LogDecoder {
  /** Why the log cannot be read. No more text comes once this is set. */
  problem?: string;
  private readonly lines = new LineDecoder();
  private gunzip?: Gunzip;
  /** The first bytes, which are held back until they tell the format. */
  private start?: Uint8Array = new Uint8Array();

  /** Whether the log is packed, and the bytes so far lack its end. */
  get isCut(): boolean {
    return this.gunzip?.isInMember ?? false;
  }

  /** Returns pieces of text that each end with a line end. */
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

  /** Returns the last piece, which may have no line end. */
  end(): string {
    return (this.start ? this.lines.push(this.start) : '') + this.lines.end();
  }

  private withStart(chunk: Uint8Array): Uint8Array {
    if (!this.start) return chunk;
    const bytes = this.start.length > 0 ? joined([this.start, chunk]) : chunk;
    this.start = bytes.length < FIRST_BYTES ? bytes : undefined;
    if (isGzip(bytes)) this.gunzip = new Gunzip();
    return this.start ? new Uint8Array() : bytes;
  }
}

/** Decodes a whole log at once. Returns undefined if its text is longer than `maxLength`. */
export function decodeLog(
  bytes: Uint8Array,
  maxLength: number,
): { text: string; isCut: boolean } | Failure | undefined {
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
