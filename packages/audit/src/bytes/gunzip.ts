// Unpacks gzip as a stream. pako's own `Inflate` drops the members after one that ends just where a chunk does.
import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  ZStream,
} from 'pako';

/** The largest window, and a gzip header. */
const WINDOW_BITS = 15 + 16;
const GZIP_MARK = [0x1f, 0x8b];
const OUTPUT_BYTES = 2 ** 16;

export class Gunzip {
  /** Whether the bytes so far end inside a member. */
  isInMember = false;
  /** Once this is set, nothing more is unpacked. */
  isDamaged = false;
  /** Whether something other than gzip has followed the last member. */
  private isPastMembers = false;
  private readonly stream = new ZStream();

  constructor() {
    zlibInflateInit2(this.stream, WINDOW_BITS);
  }

  /** Unpacks the bytes in small chunks. Zeros between members are skipped. Text after the last member is passed on. */
  *unpack(bytes: Uint8Array): Iterable<Uint8Array> {
    const { stream } = this;
    [stream.input, stream.next_in, stream.avail_in] = [bytes, 0, bytes.length];
    for (let mayHaveMore = false; !this.isDamaged && (stream.avail_in > 0 || mayHaveMore);) {
      if (!this.isInMember && bytes[stream.next_in] === 0) {
        stream.next_in++;
        stream.avail_in--;
        continue;
      }
      this.isPastMembers ||= !this.isInMember && bytes[stream.next_in] !== GZIP_MARK[0];
      if (this.isPastMembers) {
        yield bytes.subarray(stream.next_in);
        return;
      }
      [stream.output, stream.next_out, stream.avail_out] = [new Uint8Array(OUTPUT_BYTES), 0, OUTPUT_BYTES];
      const status = zlibInflate(stream, Z_NO_FLUSH);
      const output = stream.output.subarray(0, stream.next_out);
      this.isInMember = status !== Z_STREAM_END;
      this.isDamaged = this.isInMember && status !== Z_OK && status !== Z_BUF_ERROR;
      mayHaveMore = this.isInMember && stream.avail_out === 0;
      if (!this.isInMember) zlibInflateReset(stream);
      if (!this.isDamaged) yield output;
    }
  }
}

export function isGzip([first, second]: Uint8Array): boolean {
  return first === GZIP_MARK[0] && second === GZIP_MARK[1];
}
