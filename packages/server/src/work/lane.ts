// Background work of one kind, one piece at a time and for the most recent text first, so that the document in
// front of the user never waits for the others. A piece that is interrupted starts over later.

interface Piece {
  recency: number;
  signal: AbortSignal;
  /** Does the work, and returns what delivers its outcome. */
  work: (signal: AbortSignal) => Promise<() => void>;
}

export class Lane {
  /** The most recent is last. */
  private readonly waiting: Piece[] = [];
  private running = false;

  /** A piece keeps its turn for `turnMs` at least. */
  constructor(private readonly turnMs: number) {}

  /** `work` must not reject, and must end soon after its signal aborts. Undefined where it was aborted while waiting. */
  run<T>(recency: number, work: (signal: AbortSignal) => Promise<T>, signal: AbortSignal): Promise<T | undefined> {
    return new Promise((resolve) => {
      if (signal.aborted) return resolve(undefined);
      const piece: Piece = { recency, signal, work: (turn) => work(turn).then((outcome) => () => resolve(outcome)) };
      signal.addEventListener('abort', () => {
        const place = this.waiting.indexOf(piece);
        if (place < 0) return;
        this.waiting.splice(place, 1);
        resolve(undefined);
      }, { once: true });
      this.enqueue(piece);
      if (!this.running) void this.workOff();
    });
  }

  private enqueue(piece: Piece): void {
    this.waiting.splice(this.waiting.findLastIndex(({ recency }) => recency <= piece.recency) + 1, 0, piece);
  }

  private async workOff(): Promise<void> {
    this.running = true;
    for (let piece = this.waiting.pop(); piece; piece = this.waiting.pop()) await this.takeTurn(piece);
    this.running = false;
  }

  private async takeTurn(piece: Piece): Promise<void> {
    const turn = new AbortController();
    const abort = (): void => turn.abort();
    const watch = setInterval(() => (this.waiting.at(-1) ?? piece).recency > piece.recency && abort(), this.turnMs);
    piece.signal.addEventListener('abort', abort);
    const deliver = await piece.work(turn.signal);
    piece.signal.removeEventListener('abort', abort);
    clearInterval(watch);
    if (turn.signal.aborted && !piece.signal.aborted) this.enqueue(piece);
    else deliver();
  }
}
