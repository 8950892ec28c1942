// Reads one log, from its bytes or its text to what each line says.
import { type Failure, isFailure } from '@langshaw/core';
import { LogDecoder } from '../bytes/log-decoder';
import type { LogPlace, UnreadableLine } from '../report/report';
import { type LogLine, readLogLine } from './log-line';
import type { Names } from './names';
import { Unwrapper } from './unwrapper';

export interface LineSink {
  line: (line: LogLine, place: LogPlace) => void;
  /** `roles` are those that the unreadable lines name as their writers. */
  end: (unreadable: UnreadableLine[], roles: ReadonlySet<string>) => void;
}

const WRITER = /"role\\?"\s*:\s*\\?"([^"\\]{1,200})\\?"/g;

export class LogReader {
  private readonly unwrapper: Unwrapper;
  private readonly unreadable: UnreadableLine[] = [];
  private readonly rolesInUnreadable = new Set<string>();
  private readonly decoder = new LogDecoder();
  private lines = 0;
  private hasReadableLine = false;

  constructor(
    private readonly log: string,
    names: Names,
    private readonly sink: LineSink,
  ) {
    const unreadable = (problem: string, text: string, line: number): void => {
      this.unreadable.push({ log, line, problem });
      for (const [, written] of text.matchAll(WRITER)) this.rolesInUnreadable.add(names.role(written));
    };
    this.unwrapper = new Unwrapper({
      unreadable,
      record: (object, text, line) => {
        const read = readLogLine(object, text, names);
        if (isFailure(read)) return unreadable(read.problem, text, line);
        this.hasReadableLine = true;
        sink.line(read, { log, line });
      },
    });
  }

  /** Takes the next bytes of the log. Returns false once the log has turned out to be unreadable. */
  readBytes(chunk: Uint8Array): boolean {
    for (const piece of this.decoder.push(chunk)) this.read(piece);
    return this.decoder.problem === undefined;
  }

  /** Takes the next text of the log. Each piece but the last must end with a line end. */
  read(piece: string): void {
    const texts = piece.includes('\r') ? piece.split(/\r\n?|\n/) : piece.split('\n');
    if (texts.at(-1) === '') texts.pop();
    for (const text of texts) this.unwrapper.take(text, ++this.lines);
  }

  /** `isCut` says that more should have come. Fails where the log has lines, and none of them can be read. */
  end(isCut = this.decoder.isCut): Failure | undefined {
    if (this.decoder.problem !== undefined) return { problem: this.decoder.problem };
    this.read(this.decoder.end());
    const { log, unreadable } = this;
    this.unwrapper.end();
    if (isCut) unreadable.push({ log, line: this.lines + 1, problem: 'The packed file is cut short here.' });
    unreadable.sort((a, b) => a.line - b.line);
    const first = unreadable.at(0);
    if (first && !this.hasReadableLine)
      return { problem: `None of its lines can be read. Line ${first.line}: ${first.problem}` };
    this.sink.end(unreadable, this.rolesInUnreadable);
    return undefined;
  }
}
