// Markers: parameters that a role binds to note what it knows, so that another of its messages need not carry that.
import { type Condition, mapNames, waysToMeet } from '../../condition';
import { unique, uniqueBy } from '../../util/collections';
import type { GeneratedNames } from './generated-names';
import { MAX_MORPHS } from './morphs';
import type { Plan } from './plan';
import { adorn, signature, type Count, type Draft } from '../schema';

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

  /** The ways to meet a condition, each a list of names to pass to `standIn`. Undefined where there are too many. */
  waysToMeet(condition: Condition, waiter: Waiter): string[][] | undefined {
    // An attribute that is bound under several sets of keys has no one marker. Its binders stand for it.
    const awaited = (name: string): Condition => {
      const isScattered = this.plan.keySetsOf(name).length > 1 && this.needsStandIn(name, waiter);
      return isScattered ? { any: this.plan.bindersOf(name).map((binder) => binder.name) } : name;
    };
    return waysToMeet(mapNames(condition, awaited), MAX_MORPHS);
  }

  /** Whether the name can be bound under a key that the waiter lacks. */
  needsStandIn(name: string, waiter: Waiter, keySets = this.plan.keySetsOf(name)): boolean {
    return keySets.flat().some((key) => !waiter.keys.includes(key));
  }

  /**
   * What the waiter must carry to wait for a name. That is the name itself, unless it is bound under further keys: to
   * carry it would then make it known for all their bindings. The same goes for the marker that stands in for it, so
   * waiters share a marker only if they have the same keys of the name.
   */
  standIn(name: string, waiter: Waiter, keySets = this.plan.keySetsOf(name)): string {
    if (!this.needsStandIn(name, waiter, keySets)) return name;
    const [keys] = keySets;
    const sharedKeys = keys.filter((key) => waiter.keys.includes(key));
    const marker = this.names.seen(name, waiter.role, sharedKeys, waiter.origin);
    this.add(marker, marker, waiter, [...keys, name]);
    return marker;
  }

  /** A marker that is bound once the waiter's role knows the attribute, so that the waiter need not carry its value. */
  forSecret(attribute: string, waiter: Waiter): string {
    const marker = this.names.known(attribute, waiter.role, waiter.origin);
    this.add(marker, marker, waiter, [...this.plan.keySetsOf(attribute)[0], attribute]);
    return marker;
  }

  /** A marker that is bound once one of the ways is met. Undefined where the ways have different keys. */
  forChoice(choice: Condition, ways: string[][], waiter: Waiter): string | undefined {
    const keySets = ways.flat().flatMap((name) => this.plan.keySetsOf(name));
    const shared = keySets.map((keys) => waiter.keys.filter((key) => keys.includes(key)));
    if (unique(shared.map((keys) => keys.join())).length !== 1) return undefined;
    const marker = this.names.met(choice, waiter.role, shared[0], waiter.origin);
    this.addWays(marker, ways, { ...waiter, keys: shared[0] });
    return marker;
  }

  /** A marker whose value is a count. The closer's role binds it once it has bound `closed`. */
  count(counts: Count, closer: Waiter, closed: string): string {
    const marker = this.names.count(counts.key, String(closer.origin), closer.role);
    this.add(marker, marker, closer, [...closer.keys, closed]).counts = counts;
    return marker;
  }

  /** A message for each way, which binds the marker under the waiter's keys. */
  addWays(marker: string, ways: string[][], waiter: Waiter): void {
    for (const way of ways.filter((names) => names.every((name) => this.plan.bindersOf(name).length > 0))) {
      const awaited = way.map((name) => this.standIn(name, waiter));
      this.add(`${way[0]}-${marker}`, marker, waiter, [...waiter.keys, ...awaited]);
    }
  }

  private add(name: string, marker: string, { role, origin }: Waiter, awaited: string[]): Draft {
    const parameters = [...adorn('in', unique(awaited)), ...adorn('out', [marker])];
    const draft = { name, from: role, origin, isMarker: true, parameters };
    this.made.push(draft);
    return draft;
  }
}
