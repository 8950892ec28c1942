// The variables of a solver, with the one that took part in the most recent conflicts on top (VSIDS).

const DECAY = 0.95;
const MAX_ACTIVITY = 1e100;

export class ActivityHeap {
  private readonly activity: number[] = [];
  private readonly heap: number[] = [];
  /** For each variable its index in the heap, or -1. */
  private readonly positions: number[] = [];
  private increment = 1;

  /** Variables are numbered from 0, in the order in which they are first inserted. */
  insert(variable: number): void {
    this.activity[variable] ??= 0;
    if ((this.positions[variable] ?? -1) < 0) this.moveUp(variable, this.heap.length);
  }

  /** Undefined where the heap is empty. */
  pop(): number | undefined {
    const top = this.heap.at(0);
    const last = this.heap.pop();
    if (top === undefined || last === undefined) return undefined;
    this.positions[top] = -1;
    if (last !== top) this.moveDown(last);
    return top;
  }

  bump(variable: number): void {
    this.activity[variable] += this.increment;
    if (this.positions[variable] >= 0) this.moveUp(variable, this.positions[variable]);
  }

  /** Puts the variables above all others. */
  promote(variables: readonly number[]): void {
    const highest = this.heap.length > 0 ? this.activity[this.heap[0]] : 0;
    for (const variable of variables) {
      this.activity[variable] = highest;
      this.bump(variable);
    }
  }

  /** Makes all earlier bumps count for less. */
  decay(): void {
    this.increment /= DECAY;
    if (this.increment < MAX_ACTIVITY) return;
    for (const variable of this.activity.keys()) this.activity[variable] /= MAX_ACTIVITY;
    this.increment /= MAX_ACTIVITY;
  }

  private moveUp(variable: number, start: number): void {
    let index = start;
    while (index > 0 && this.precedes(variable, this.heap[(index - 1) >> 1])) {
      this.place(this.heap[(index - 1) >> 1], index);
      index = (index - 1) >> 1;
    }
    this.place(variable, index);
  }

  /** From the top. */
  private moveDown(variable: number): void {
    const { heap } = this;
    let index = 0;
    for (let child = 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && this.precedes(heap[child + 1], heap[child])) child++;
      if (!this.precedes(heap[child], variable)) break;
      this.place(heap[child], index);
      index = child;
    }
    this.place(variable, index);
  }

  private precedes(a: number, b: number): boolean {
    return this.activity[a] > this.activity[b] || (this.activity[a] === this.activity[b] && a < b);
  }

  private place(variable: number, index: number): void {
    this.heap[index] = variable;
    this.positions[variable] = index;
  }
}
