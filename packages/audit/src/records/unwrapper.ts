// Takes the lines of one log out of their prefixes and wrappers, and follows each program that has printed some.
import { MAX_LINE_MEGABYTES } from '../bytes/log-decoder';
import { type JsonObject, parseObject } from './json-text';
import { type Printed, withoutPrefixes } from './prefixes';
import { Records, type RecordSink } from './records';

interface LogSource {
  records: Records;
  /** The start of a line that was split. */
  partial?: { text: string; line: number };
}

const START_OF_JSON = /^\s*[{["]/;

export class Unwrapper {
  private readonly sources = new Map<string, LogSource>();
  private readonly unwrapping: RecordSink;

  constructor(sink: RecordSink) {
    this.unwrapping = {
      unreadable: sink.unreadable,
      record: (object, text, line) => {
        if (object.role !== undefined || !this.unwrap(object, line)) sink.record(object, text, line);
      },
    };
  }

  take(text: string, line: number): void {
    const printed = text.startsWith('{') ? { source: '', text, isPartial: false } : withoutPrefixes(text);
    if (printed) this.print(printed, line);
  }

  end(): void {
    // A wrapper's last record can hold a line for a source that has been ended. `print` then adds that source again,
    // and this loop reaches it.
    for (const [name, { records, partial }] of this.sources) {
      this.sources.delete(name);
      if (partial) records.take(partial.text, partial.line);
      records.end();
    }
  }

  private print({ source: name, text, isPartial }: Printed, line: number): void {
    let source = this.sources.get(name);
    if (!source) this.sources.set(name, (source = { records: new Records(this.unwrapping) }));
    const { partial } = source;
    const whole = partial ? partial.text + text : text;
    const firstLine = partial?.line ?? line;
    const waits = isPartial && (partial !== undefined || START_OF_JSON.test(text)) && !isWhole(whole, text);
    source.partial = waits ? { text: whole, line: firstLine } : undefined;
    if (!waits) source.records.take(whole, firstLine);
  }

  /** Returns whether the object is a wrapper: Docker's, or that of `journalctl -o json`. */
  private unwrap({ log, stream, MESSAGE, _PID, SYSLOG_IDENTIFIER }: JsonObject, line: number): boolean {
    if (typeof log === 'string') {
      const source = `wrapped ${typeof stream === 'string' ? stream : ''}`;
      this.print({ source, text: log.replace(/\r?\n$/, ''), isPartial: !log.endsWith('\n') }, line);
      return true;
    }
    if (typeof MESSAGE !== 'string') return false;
    const source = `wrapped ${typeof _PID === 'string' ? _PID : ''}`;
    if (SYSLOG_IDENTIFIER !== 'systemd') this.print({ source, text: MESSAGE, isPartial: false }, line);
    return true;
  }
}

/** Some collectors drop the line end, by which Docker marks the last part of a line. */
function isWhole(text: string, lastPart: string): boolean {
  return text.length > MAX_LINE_MEGABYTES * 2 ** 20 || (lastPart.endsWith('}') && parseObject(text) !== undefined);
}
