// One flaw often breaks thousands of pairs, all in the same way. So the choices that led to one counterexample
// are tried on the next pair before any search. The attempt is played by the rules, so it can fail but not mislead.
import type { Run } from '../semantics/run';
import { StampSet } from '../util/bits';

/** The run is at the start before and after each call. `roots` are the nodes that a pair needs true. */
export class WitnessCache {
  /** For each "or", the child that met it last. */
  private readonly choices = new Map<number, number>();
  private readonly entered: StampSet;

  constructor(private readonly run: Run) {
    this.entered = new StampSet(run.model.children.length);
  }

  /** Notes how these steps make the roots true. */
  learn(steps: number[][], roots: number[]): void {
    const { run } = this;
    for (const step of steps) run.perform(step);
    const nodes = new Set(roots);
    for (const node of nodes) {
      const met = run.model.children[node].filter((child) => run.isTrue(child));
      if (run.model.isChoice(node) && met.length > 0) this.choices.set(node, met[0]);
      for (const child of met) nodes.add(child);
    }
    run.undoTo(0);
  }

  /** An enactment that ends with the pair in one step and has no action to spare, if the known choices give one. */
  follow(pair: [number, number], roots: number[]): number[][] | undefined {
    const { run } = this;
    const steps = this.play(roots) && run.jointlyFeasible(pair) ? run.steps.concat([pair]) : undefined;
    run.undoTo(0);
    return steps;
  }

  /** Performs what the roots depend on, depth first. True if all went through, and no "or" is met twice over. */
  private play(roots: number[]): boolean {
    const { run, entered } = this;
    const { size, children } = run.model;
    const gates: number[] = [];
    const stack = roots.toReversed();
    entered.clear();
    for (let entry = stack.pop(); entry !== undefined; entry = stack.pop()) {
      if (entry < 0) {
        if (!run.feasible(~entry)) return false;
        run.perform([~entry]);
      } else if (!entered.add(entry)) continue;
      else if (run.model.isChoice(entry)) {
        const choice = this.choices.get(entry);
        if (choice === undefined) return false;
        gates.push(entry);
        stack.push(choice);
      } else {
        if (entry < size) stack.push(~entry);
        for (let index = children[entry].length - 1; index >= 0; index--) stack.push(children[entry][index]);
      }
    }
    return gates.every((gate) => run.missing[gate] === 0);
  }
}
