// The lines of all enactments, packed into bytes. As objects, a million of them would take several times the memory.
import type { LogPlace } from '../report/report';

/** What many lines have in common: all but their values. */
export interface Form {
  /** The role that wrote the line. */
  role: string;
  /** A `mention` shows only that its writer knows of the enactment. */
  kind: 'performs' | 'hears' | 'abandoned' | 'mention';
  action: string;
  /** All keys of the line. */
  keys: string[];
  /** Those of them that do not identify its enactment. */
  furtherKeys: string[];
  attributes: string[];
  /** Its place among all forms. */
  index: number;
}

export interface StoredLine extends LogPlace {
  form: Form;
  time: number;
  /** The JSON of each further key of the form, and then of each attribute. */
  texts: string[];
}

const PAGE_BYTES = 2 ** 20;
/** A position is the index of a page times this, plus an offset in it. */
const PAGE_SPAN = 2 ** 32;
/** UTF-8 takes at most this for one UTF-16 unit. */
const BYTES_PER_UNIT = 3;
/** The offsets of a line's fields. `previous` is the position of the line before it in its list. */
const FIELD = { previous: 0, time: 8, log: 16, line: 20, form: 24, length: 28, text: 32 };
/** This follows each text. It can separate them, because JSON has no raw line end. */
const LINE_FEED = 0x0a;
const NO_TEXTS: string[] = [];

/** Holds many lists of lines. A list is known by the position of its last line. */
export class LineStore {
  static readonly EMPTY = -1;
  private readonly pages: { bytes: Uint8Array; view: DataView }[] = [];
  private used = 0;
  /** The texts of a list are gathered here, because one call of the decoder is much quicker than many. */
  private gathered = new Uint8Array(PAGE_BYTES);
  private readonly logs: string[] = [];
  private readonly forms: Form[] = [];
  private readonly encoder = new TextEncoder();
  private readonly decoder = new TextDecoder();

  addForm(fields: Omit<Form, 'index'>): Form {
    const form = { ...fields, index: this.forms.length };
    this.forms.push(form);
    return form;
  }

  /** Adds a line to a list, and returns the position that stands for the list from now on. */
  append(list: number, { log, line, form, time, texts }: StoredLine): number {
    if (this.logs.at(-1) !== log) this.logs.push(log);
    const text = texts.join('\n');
    const { bytes, view } = this.pageWithRoomFor(FIELD.text + BYTES_PER_UNIT * text.length + 1);
    const start = this.used;
    let end = start + FIELD.text;
    end += this.encoder.encodeInto(text, bytes.subarray(end)).written;
    if (texts.length > 0) bytes[end++] = LINE_FEED;
    view.setFloat64(start + FIELD.previous, list);
    view.setFloat64(start + FIELD.time, time);
    view.setUint32(start + FIELD.log, this.logs.length - 1);
    view.setUint32(start + FIELD.line, line);
    view.setUint32(start + FIELD.form, form.index);
    view.setUint32(start + FIELD.length, end - start - FIELD.text);
    this.used = end;
    return (this.pages.length - 1) * PAGE_SPAN + start;
  }

  /** In the order in which they were appended. */
  linesOf(list: number): StoredLine[] {
    const lines: StoredLine[] = [];
    let length = 0;
    for (let position = list; position !== LineStore.EMPTY;) {
      const page = Math.floor(position / PAGE_SPAN);
      const { bytes, view } = this.pages[page];
      const start = position - page * PAGE_SPAN;
      length = this.gather(bytes, start + FIELD.text, view.getUint32(start + FIELD.length), length);
      lines.push({
        log: this.logs[view.getUint32(start + FIELD.log)],
        line: view.getUint32(start + FIELD.line),
        form: this.forms[view.getUint32(start + FIELD.form)],
        time: view.getFloat64(start + FIELD.time),
        texts: NO_TEXTS,
      });
      position = view.getFloat64(start + FIELD.previous);
    }
    const texts = this.decoder.decode(this.gathered.subarray(0, length)).split('\n');
    let next = 0;
    for (const line of lines) {
      const count = line.form.furtherKeys.length + line.form.attributes.length;
      line.texts = texts.slice(next, next + count);
      next += count;
    }
    return lines.reverse();
  }

  /** Copies bytes behind the `length` that are gathered already, and returns the new length. */
  private gather(bytes: Uint8Array, start: number, count: number, length: number): number {
    if (length + count > this.gathered.length) {
      const larger = new Uint8Array(2 * (length + count));
      larger.set(this.gathered);
      this.gathered = larger;
    }
    const { gathered } = this;
    for (let index = 0; index < count; index++) gathered[length + index] = bytes[start + index];
    return length + count;
  }

  private pageWithRoomFor(size: number): LineStore['pages'][number] {
    const last = this.pages.at(-1);
    if (last && this.used + size <= last.bytes.length) return last;
    const bytes = new Uint8Array(Math.max(PAGE_BYTES, size));
    const page = { bytes, view: new DataView(bytes.buffer) };
    this.pages.push(page);
    this.used = 0;
    return page;
  }
}
