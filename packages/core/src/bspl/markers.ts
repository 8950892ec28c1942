// Markers: parameters that a role binds to note what it knows, so that another of its messages need not carry that.
import type { Condition } from '../protocol';
import { unique, uniqueBy } from '../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Plan } from './plan';
import { adorn, type Draft, signature } from './schema';

/** A message that waits: who sends it, with which keys, and what it is there for. */
export interface Waiter {
  role: string;
  keys: readonly string[];
  origin: string | number;
}

export class Markers {
  private readonly made: Draft[] = [];

  constructor(
    private readonly plan: Plan,
    private readonly names: GeneratedNames,
  ) {}

  drafts(): Draft[] {
    return uniqueBy(this.made, (draft) => `${draft.from} ${signature(draft)}`);
  }

  /**
   * What the waiter must carry to wait for a name. That is the name itself, unless it is bound under further keys:
   * to carry it would then bind it for all their bindings.
   */
  standIn(name: string, waiter: Waiter, homes = this.plan.homesOf(name)): string {
    const further = homes.filter((keys) => keys.some((key) => !waiter.keys.includes(key)));
    if (further.length === 0) return name;
    const marker = this.names.seen(name, waiter.role, waiter.origin);
    // A name with several homes is noted under the keys that they all have, where those say anything.
    const keys = further[0].filter((key) => further.every((others) => others.includes(key)));
    this.add(marker, marker, waiter, [...keys, name]);
    return marker;
  }

  /** A marker that is bound once one of the ways is met. Undefined where the ways have different keys. */
  forChoice(choice: Condition, ways: string[][], waiter: Waiter): string | undefined {
    const homes = ways.flat().flatMap((name) => this.plan.homesOf(name));
    const shared = homes.map((keys) => waiter.keys.filter((key) => keys.includes(key)));
    if (unique(shared.map((keys) => keys.join())).length !== 1) return undefined;
    const marker = this.names.met(choice, waiter.role, shared[0], waiter.origin);
    this.addWays(marker, ways, { ...waiter, keys: shared[0] });
    return marker;
  }

  /** A message for each way, which binds the marker under the waiter's keys. */
  addWays(marker: string, ways: string[][], waiter: Waiter): void {
    for (const way of ways.filter((names) => names.every((name) => this.plan.bindersOf(name).length > 0))) {
      const awaited = way.map((name) => this.standIn(name, waiter));
      this.add(`${way[0]}-${marker}`, marker, waiter, [...waiter.keys, ...awaited]);
    }
  }

  private add(name: string, marker: string, { role, origin }: Waiter, awaited: string[]): void {
    const parameters = [...adorn('in', unique(awaited)), ...adorn('out', [marker])];
    this.made.push({ name, from: role, origin, isMarker: true, parameters });
  }
}
