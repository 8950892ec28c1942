// The lines of a log, in any encoding that people save it in.
import { getBOMEncoding } from '@exodus/bytes/encoding-lite.js';
import { decode } from '@langshaw/language';

const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
/** The first four bytes tell the encoding. */
const FIRST_BYTES = 4;

/** Turns the bytes of one log into pieces of text that end with a line end. */
export class LineDecoder {
  private pending: Uint8Array[] = [];
  private encoding?: 'utf-16le' | 'utf-16be' | 'bytes';

  /** How much has come since the last line end. */
  get pendingBytes(): number {
    return this.pending.reduce((sum, { length }) => sum + length, 0);
  }

  /** The lines that these bytes complete. */
  push(chunk: Uint8Array): string {
    // A hole in a file can be longer than any line. An even number of its zeros is dropped, so that UTF-16 stays in step.
    const isHole = chunk.length > FIRST_BYTES && hasOnlyZeros(chunk);
    this.pending.push(isHole ? chunk.subarray(0, 2 + (chunk.length % 2)) : chunk);
    if (!this.encoding) this.dropLeadingZeros();
    if (!chunk.includes(LINE_FEED) && !chunk.includes(CARRIAGE_RETURN)) return '';
    const bytes = joined(this.pending);
    const end = bytes.length < FIRST_BYTES ? 0 : this.afterLastLineEnd(bytes);
    this.pending = [bytes.subarray(end)];
    return end > 0 ? this.textOf(bytes.subarray(0, end)) : '';
  }

  /** What is left, which may have no line end. */
  end(): string {
    const bytes = joined(this.pending);
    this.pending = [];
    return this.textOf(bytes);
  }

  /** logrotate's `copytruncate` leaves zeros at the start of a file, and those would hide the encoding. */
  private dropLeadingZeros(): void {
    if (this.pending[0].at(0)) return;
    const bytes = joined(this.pending);
    let start = 0;
    while (bytes[start] === 0 && bytes[start + 1] === 0) start += 2;
    this.pending = [bytes.subarray(start)];
  }

  /** A carriage return at the very end is not yet a line end, because a line feed may follow. */
  private afterLastLineEnd(bytes: Uint8Array): number {
    const encoding = (this.encoding ??= encodingOf(bytes));
    const width = encoding === 'bytes' ? 1 : 2;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const last = bytes.length - (bytes.length % width) - width;
    for (let offset = last; offset >= 0; offset -= width) {
      const unit = width === 1 ? bytes[offset] : view.getUint16(offset, encoding === 'utf-16le');
      if (unit === LINE_FEED || (unit === CARRIAGE_RETURN && offset < last)) return offset + width;
    }
    return 0;
  }

  private textOf(bytes: Uint8Array): string {
    const encoding = (this.encoding ??= encodingOf(bytes));
    if (encoding !== 'bytes') return new TextDecoder(encoding, { ignoreBOM: true }).decode(bytes);
    try {
      return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
    } catch {
      // One line that a crash has cut inside a character must not make the others Windows-1252.
      return linesOf(bytes)
        .map((line) => decode(line).text)
        .join('');
    }
  }
}

/** A log starts with two ASCII characters, so zero bytes reveal UTF-16 that has no byte-order mark. */
function encodingOf(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | 'bytes' {
  const marked = getBOMEncoding(bytes);
  if (marked) return marked === 'utf-8' ? 'bytes' : marked;
  const [first, second, third, fourth] = bytes;
  if (first > 0 && second === 0 && third !== 0 && !fourth) return 'utf-16le';
  return first === 0 && second > 0 && !third ? 'utf-16be' : 'bytes';
}

function hasOnlyZeros(bytes: Uint8Array): boolean {
  let index = 0;
  while (index < bytes.length && bytes[index] === 0) index++;
  return index === bytes.length;
}

function linesOf(bytes: Uint8Array): Uint8Array[] {
  const lines: Uint8Array[] = [];
  for (let start = 0; start < bytes.length;) {
    const end = bytes.indexOf(LINE_FEED, start) + 1 || bytes.length;
    lines.push(bytes.subarray(start, end));
    start = end;
  }
  return lines;
}

export function joined(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}
