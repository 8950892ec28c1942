// Finds the JSON objects in the lines that one program has printed: one on each line, indented, or in an array.
import { MAX_LINE_MEGABYTES } from '../bytes/log-decoder';
import { quote } from '../report/report';
import { isObject, type JsonObject, parseObject, scan, startOfObjectBefore } from './json-text';

/** `line` is where the text starts. */
export interface RecordSink {
  record: (object: JsonObject, text: string, line: number) => void;
  unreadable: (problem: string, text: string, line: number) => void;
}

/** An object whose end is still to come. */
interface Unfinished {
  text: string;
  line: number;
  indent: number;
  open: string[];
}

/** Between objects stand blanks, byte-order marks, the zeros of a truncated file, and the punctuation of an array. */
const FILLER = /[\s\0,[\]]/;
const NOT_FILLER = /[^\s\0,[\]]/g;
const OWN_FIELD_AT_END = /"(role|event|action|keys|values|version|parties|time)"\s*:$/;

export class Records {
  private unfinished?: Unfinished;

  constructor(private readonly sink: RecordSink) {}

  take(text: string, line: number): void {
    const { unfinished } = this;
    if (unfinished && goesOn(unfinished, text)) return this.extend(unfinished, text, line);
    this.end();
    const object = parseObject(text);
    if (object) this.sink.record(object, text, line);
    else this.takeFrom(0, text, line);
  }

  /** Gives up on an object that is unfinished. */
  end(): void {
    const { unfinished } = this;
    this.unfinished = undefined;
    if (unfinished) this.salvage(unfinished.text, unfinished.line);
  }

  private takeFrom(from: number, text: string, line: number): void {
    for (let start = afterFiller(text, from); start < text.length;) {
      if (text[start] !== '{') {
        const junk = text.slice(from).trim();
        return this.sink.unreadable(`It is not a JSON object: ${quote(junk)}.`, junk, line);
      }
      const open: string[] = [];
      const { end, isInString } = scan(text, start, open);
      const own = text.slice(start, end);
      const object = end === undefined ? undefined : parseObject(own);
      if (object && end !== undefined) {
        this.sink.record(object, own, line);
        [from, start] = [end, afterFiller(text, end)];
        continue;
      }
      // An indented object can follow a cut one.
      const mayGoOn = end === undefined && (!isInString || text.trimEnd().endsWith('{'));
      if (mayGoOn) this.unfinished = { text: own, line, indent: indentOf(text), open };
      else this.salvage(text.slice(start), line);
      return;
    }
  }

  private extend(unfinished: Unfinished, text: string, line: number): void {
    const { end } = scan(text, 0, unfinished.open);
    unfinished.text += `\n${text.slice(0, end)}`;
    if (end === undefined) return;
    this.unfinished = undefined;
    const object = parseObject(unfinished.text);
    if (object) this.sink.record(object, unfinished.text, unfinished.line);
    else this.salvage(unfinished.text, unfinished.line);
    this.takeFrom(end, text, line);
  }

  /** The text starts with an object that cannot be read. A program that started again may have printed whole ones after it. */
  private salvage(text: string, line: number): void {
    const saved: { object: JsonObject; start: number; end: number }[] = [];
    for (let end = beforeFiller(text, text.length); ;) {
      const start = startOfObjectBefore(text, end);
      const object = start > 0 ? parseObject(text.slice(start, end)) : undefined;
      if (!object || !isRecord(object)) break;
      saved.push({ object, start, end });
      end = beforeFiller(text, start);
    }
    const first = saved.at(-1);
    if (first && mayBeInside(text.slice(0, first.start).trimEnd(), first.object)) saved.length = 0;
    const piece = text.slice(0, saved.at(-1)?.start).trim();
    this.sink.unreadable(whyNoObject(piece), piece, line);
    const nextLine = line + text.slice(0, first?.start).split('\n').length - 1;
    for (const { object, start, end } of saved.reverse()) this.sink.record(object, text.slice(start, end), nextLine);
  }
}

/** What is inside an indented object stands further right, so a cut object does not swallow the next. */
function goesOn({ text: before, indent }: Unfinished, text: string): boolean {
  if (before.length > MAX_LINE_MEGABYTES * 2 ** 20) return false;
  return indentOf(text) > indent || /^\s*(["}\]]|$)/.test(text);
}

/** Whether the object may be a value in the cut piece that stands before it. */
function mayBeInside(piece: string, object: JsonObject): boolean {
  const open: string[] = [];
  if (scan(piece, 0, open).isInString) return false;
  if (open.length === 1 && OWN_FIELD_AT_END.test(piece) && isObject(object.keys)) return false;
  return piece.endsWith(':') || open.at(-1) === '[';
}

/** A line of ours, or of Docker's. */
function isRecord({ role, log, stream }: JsonObject): boolean {
  return typeof role === 'string' || (typeof log === 'string' && typeof stream === 'string');
}

function whyNoObject(piece: string): string {
  const isCut = scan(piece, 0, []).end === undefined;
  return isCut ? 'It is cut short: the JSON object does not end.' : `It is not valid JSON: ${quote(piece)}.`;
}

function afterFiller(text: string, start: number): number {
  NOT_FILLER.lastIndex = start;
  return NOT_FILLER.exec(text)?.index ?? text.length;
}

function beforeFiller(text: string, end: number): number {
  let index = end;
  while (index > 0 && FILLER.test(text[index - 1])) index--;
  return index;
}

function indentOf(text: string): number {
  return text.search(/[^ \t]|$/);
}
