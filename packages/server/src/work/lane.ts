// Background work of one kind, one piece at a time and the newest first, so that the document in front of the
// user never waits for the others. A piece that is interrupted starts over later.

interface Piece {
  order: number;
  signal: AbortSignal;
  work(signal: AbortSignal): Promise<unknown>;
  resolve(outcome: unknown): void;
}

/** Nearly all pieces end within this time, and are not worth interrupting. */
const TURN_MS = 50;

export class Lane {
  private count = 0;
  private readonly waiting: Piece[] = [];
  private running = false;

  /** `work` must not reject, and must end soon after its signal aborts. Undefined where it was aborted while waiting. */
  run<T>(work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
    return new Promise((resolve) => {
      const piece: Piece = { order: this.count++, signal, work, resolve };
      signal.addEventListener('abort', () => {
        const place = this.waiting.indexOf(piece);
        if (place >= 0) this.waiting.splice(place, 1)[0].resolve(undefined);
      }, { once: true });
      if (signal.aborted) return resolve(undefined);
      this.waiting.push(piece);
      if (!this.running) void this.workOff();
    });
  }

  private async workOff(): Promise<void> {
    this.running = true;
    for (let piece = this.waiting.pop(); piece; piece = this.waiting.pop()) await this.takeTurn(piece);
    this.running = false;
  }

  private async takeTurn(piece: Piece): Promise<void> {
    const turn = new AbortController();
    const abort = (): void => turn.abort();
    const watch = setInterval(() => this.waiting.some(({ order }) => order > piece.order) && abort(), TURN_MS);
    piece.signal.addEventListener('abort', abort);
    const outcome = await piece.work(turn.signal);
    piece.signal.removeEventListener('abort', abort);
    clearInterval(watch);
    if (!turn.signal.aborted || piece.signal.aborted) return piece.resolve(outcome);
    this.waiting.push(piece);
    this.waiting.sort((a, b) => a.order - b.order);
  }
}
