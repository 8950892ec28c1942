// The entries of all enactments, packed into bytes. As objects, a million of them would take several times the memory.
import type { Action } from '../../protocol';
import type { LogPlace } from './report';

/** A line that says that an action of the protocol has happened. */
export interface Entry extends LogPlace {
  action: Action;
  /** Whether the action's own role says that it has performed it. */
  performs: boolean;
  /** The value of each varying key of the action, outer ones first. */
  keyValues: (string | number)[];
  /** The JSON of each attribute of the action, or null where the line does not have it. */
  values: (string | null)[];
}

type Packed = [log: number, line: number, action: number, performs: boolean, Entry['keyValues'], Entry['values']];

const PAGE_BYTES = 2 ** 20;
/** UTF-8 takes at most this for one UTF-16 unit. */
const BYTES_PER_UNIT = 3;
/** An entry starts with where the one before it in its list is, and with its own length. */
const HEADER_BYTES = 12;
const PAGE_SPAN = 2 ** 32;

/** Holds many lists of entries. A list is known by the position of its last entry. */
export class EntryStore {
  static readonly EMPTY = -1;
  private readonly pages: { bytes: Uint8Array; view: DataView }[] = [];
  private used = 0;
  private readonly logs: string[] = [];
  private readonly actionIndexes: Map<Action, number>;
  private readonly encoder = new TextEncoder();
  private readonly decoder = new TextDecoder();

  constructor(private readonly actions: Action[]) {
    this.actionIndexes = new Map(actions.map((action, index) => [action, index]));
  }

  /** Returns the longer list. */
  append(list: number, { log, line, action, performs, keyValues, values }: Entry): number {
    if (this.logs.at(-1) !== log) this.logs.push(log);
    const packed: Packed = [
      this.logs.length - 1,
      line,
      this.actionIndexes.get(action) ?? 0,
      performs,
      keyValues,
      values,
    ];
    const text = JSON.stringify(packed);
    const { bytes, view } = this.pageWithRoomFor(HEADER_BYTES + BYTES_PER_UNIT * text.length);
    const start = this.used;
    const { written } = this.encoder.encodeInto(text, bytes.subarray(start + HEADER_BYTES));
    view.setFloat64(start, list);
    view.setUint32(start + 8, written);
    this.used += HEADER_BYTES + written;
    return (this.pages.length - 1) * PAGE_SPAN + start;
  }

  /** In the order in which they were appended. */
  entriesOf(list: number): Entry[] {
    const texts: string[] = [];
    for (let position = list; position !== EntryStore.EMPTY;) {
      const { bytes, view } = this.pages[Math.floor(position / PAGE_SPAN)];
      const start = position % PAGE_SPAN;
      texts.push(
        this.decoder.decode(bytes.subarray(start + HEADER_BYTES, start + HEADER_BYTES + view.getUint32(start + 8))),
      );
      position = view.getFloat64(start);
    }
    const packed = JSON.parse(`[${texts.reverse().join()}]`) as Packed[];
    return packed.map(([log, line, action, performs, keyValues, values]) => ({
      log: this.logs[log],
      line,
      action: this.actions[action],
      performs,
      keyValues,
      values,
    }));
  }

  private pageWithRoomFor(size: number): EntryStore['pages'][number] {
    const last = this.pages.at(-1);
    if (last && this.used + size <= last.bytes.length) return last;
    const bytes = new Uint8Array(Math.max(PAGE_BYTES, size));
    const page = { bytes, view: new DataView(bytes.buffer) };
    this.pages.push(page);
    this.used = 0;
    return page;
  }
}
