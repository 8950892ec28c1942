// The entries of all enactments, packed into bytes. As objects, a million of them would take several times the memory.
import type { Action } from '../../protocol';
import type { LogPlace } from './report';

/** A line that says that an action of the protocol has happened. */
export interface Entry extends LogPlace {
  action: Action;
  /** Whether the action's own role says that it has performed it. */
  performs: boolean;
  /** The JSON of the value of each varying key of the action, outer ones first. */
  keyValues: string[];
  /** The JSON of each attribute of the action. It is empty where the line does not have it. */
  values: string[];
}

const PAGE_BYTES = 2 ** 20;
/** A position is the index of a page times this, plus an offset in it. */
const PAGE_SPAN = 2 ** 32;
/** UTF-8 takes at most this for one UTF-16 unit. */
const BYTES_PER_UNIT = 3;
/** The offsets of an entry's fields. `previous` is the position of the entry before it in its list. */
const FIELD = { previous: 0, log: 8, line: 12, action: 16, performs: 18, keys: 19, length: 21, text: 25 };
/** Between the values in the text. JSON has no raw line end. */
const SEPARATOR = '\n';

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
    const text = keyValues.concat(values).join(SEPARATOR);
    const { bytes, view } = this.pageWithRoomFor(FIELD.text + BYTES_PER_UNIT * text.length);
    const start = this.used;
    const { written } = this.encoder.encodeInto(text, bytes.subarray(start + FIELD.text));
    view.setFloat64(start + FIELD.previous, list);
    view.setUint32(start + FIELD.log, this.logs.length - 1);
    view.setUint32(start + FIELD.line, line);
    view.setUint16(start + FIELD.action, this.actionIndexes.get(action) ?? 0);
    view.setUint8(start + FIELD.performs, Number(performs));
    view.setUint16(start + FIELD.keys, keyValues.length);
    view.setUint32(start + FIELD.length, written);
    this.used += FIELD.text + written;
    return (this.pages.length - 1) * PAGE_SPAN + start;
  }

  /** In the order in which they were appended. */
  entriesOf(list: number): Entry[] {
    const entries: Entry[] = [];
    for (let position = list; position !== EntryStore.EMPTY;) {
      const { bytes, view } = this.pages[Math.floor(position / PAGE_SPAN)];
      const start = position % PAGE_SPAN;
      const end = start + FIELD.text + view.getUint32(start + FIELD.length);
      const texts = this.decoder.decode(bytes.subarray(start + FIELD.text, end)).split(SEPARATOR);
      const keys = view.getUint16(start + FIELD.keys);
      entries.push({
        log: this.logs[view.getUint32(start + FIELD.log)],
        line: view.getUint32(start + FIELD.line),
        action: this.actions[view.getUint16(start + FIELD.action)],
        performs: view.getUint8(start + FIELD.performs) === 1,
        keyValues: texts.slice(0, keys),
        values: texts.slice(keys),
      });
      position = view.getFloat64(start + FIELD.previous);
    }
    return entries.reverse();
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
