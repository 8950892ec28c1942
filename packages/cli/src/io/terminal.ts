// An output stream: colour only on a terminal, and users' text kept from steering it.

const STYLES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Style = keyof typeof STYLES;

export class Terminal {
  private readonly coloured: boolean;

  constructor(private readonly stream: NodeJS.WriteStream) {
    this.coloured = this.isLive && !process.env.NO_COLOR;
  }

  private get isLive(): boolean {
    return this.stream.isTTY && process.env.TERM !== 'dumb';
  }

  /** Control characters become visible. */
  paint(text: string, style?: Style): string {
    const safe = text.replace(/\p{Cc}/gu, (control) => (control === '\t' ? ' ' : '\uFFFD'));
    return this.coloured && style ? `\x1b[${STYLES[style]}m${safe}\x1b[0m` : safe;
  }

  /** The lines have been through `paint`. */
  print(lines: readonly string[]): void {
    if (lines.length > 0) this.stream.write(`${lines.join('\n')}\n`);
  }

  /** One line that the next replaces. An empty one clears it. Nothing is shown off a terminal. */
  showProgress(text: string): void {
    if (this.isLive) this.stream.write(`\r\x1b[K${this.paint(text.slice(0, (this.stream.columns || 80) - 1), 'dim')}`);
  }
}

export function printError(message: string): void {
  const terminal = new Terminal(process.stderr);
  terminal.print([`${terminal.paint('langshaw:', 'red')} ${terminal.paint(message)}`]);
}

/** Returns what prints an answer about the file, as one line of JSON. */
export function jsonPrinterFor(file: string): (answer: object) => void {
  return (answer) => void process.stdout.write(`${JSON.stringify({ file, ...answer })}\n`);
}
