// The check's own measure of effort. It follows time, but is the same on every machine, so output can depend on it.
import { type Budget, LimitReached } from '../../search/budget';

const WORK_BETWEEN_TICKS = 20_000;

export class Work {
  done = 0;
  private cap: number;
  private nextTick = 0;

  /** `weight` is what one unit costs. The budget's time and memory hold besides. */
  constructor(
    private readonly budget: Budget,
    private readonly most: number,
    private readonly weight: number,
  ) {
    this.cap = most;
  }

  readonly charge = (work: number): void => {
    this.done += work * this.weight;
    if (this.done > this.cap) throw new LimitReached('nodes');
    if (this.done < this.nextTick) return;
    this.nextTick = this.done + WORK_BETWEEN_TICKS;
    this.budget.tick();
  };

  /** Lets the next stretch use this share of all the work. */
  allow(share: number): void {
    this.cap = Math.min(this.most, this.done + share * this.most);
  }
}

/** Undefined where work or nodes ran out. A limit of time or memory is passed on, because it must give no output. */
export function withinWork<T>(task: () => T): T | undefined {
  try {
    return task();
  } catch (error) {
    if (error instanceof LimitReached && error.limit === 'nodes') return undefined;
    throw error;
  }
}
