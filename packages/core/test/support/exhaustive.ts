// The plain tableau: every state, every joint step, no reduction. It shares no code with the engine,
// and reads like the "Meaning" of docs/language.md.
import type { Action, Condition, Each, Event, Protocol, Steps } from '../../src/protocol';

export interface Occurrence {
  action: Action;
  at: Record<string, number>;
}

export type State = Occurrence[];

export class Exhaustive {
  readonly all: Occurrence[];

  /** The keys that some action lacks. */
  readonly varying: string[];

  /** `bindings` is one number for each key that some action lacks, or a number for each by name. */
  constructor(
    readonly protocol: Protocol,
    bindings: number | Record<string, number> = 1,
  ) {
    this.varying = protocol.keys.filter((key) => protocol.actions.some(({ keys }) => !keys.includes(key)));
    const valuesOf = (key: string): number[] =>
      Array.from({ length: typeof bindings === 'number' ? bindings : bindings[key] }, (_, index) => index + 1);
    this.all = protocol.actions.flatMap((action) => {
      let ats: Record<string, number>[] = [{}];
      for (const key of action.keys.filter((own) => this.varying.includes(own)))
        ats = ats.flatMap((at) => valuesOf(key).map((value) => ({ ...at, [key]: value })));
      return ats.map((at) => ({ action, at }));
    });
  }

  /** The keys that every action with this key has too. Of two that always go together, the first is the outer one. */
  outerKeys(key: string): string[] {
    const implies = (a: string, b: string): boolean =>
      this.protocol.actions.every(({ keys }) => !keys.includes(a) || keys.includes(b));
    const isEarlier = (other: string): boolean => this.varying.indexOf(other) < this.varying.indexOf(key);
    return this.varying.filter((other) => implies(key, other) && (!implies(other, key) || isEarlier(other)));
  }

  /** Whether `next` gives a further binding to a key that has one. Nobody is obliged to do that. */
  restarts(state: State, { at }: Occurrence): boolean {
    return Object.keys(at).some((key) => {
      const peers = state.filter((done) => key in done.at && this.outerKeys(key).every((k) => done.at[k] === at[k]));
      return peers.length > 0 && peers.every((done) => done.at[key] !== at[key]);
    });
  }

  isFinished(state: State): boolean {
    const mayBeLeft = (next: Occurrence) => (next.action.isOptional && state.length > 0) || this.restarts(state, next);
    return this.feasible(state).every(mayBeLeft);
  }

  holds(state: State, condition: Condition, viewer?: Occurrence): boolean {
    if (typeof condition === 'string')
      return state.some((done) => (!viewer || fits(done, viewer)) && bound(done.action).includes(condition));
    if ('all' in condition) return condition.all.every((part) => this.holds(state, part, viewer));
    return condition.any.some((part) => this.holds(state, part, viewer));
  }

  nono(a: Occurrence, b: Occurrence): boolean {
    return (
      a.action !== b.action &&
      fits(a, b) &&
      this.protocol.nono.some(({ actions }) => actions.includes(a.action.name) && actions.includes(b.action.name))
    );
  }

  /** Two instances of an action with a `one`, which differ in just that key. */
  rivals(a: Occurrence, b: Occurrence): boolean {
    const differing = Object.keys(a.at).filter((key) => a.at[key] !== b.at[key]);
    return a.action === b.action && differing.length === 1 && differing[0] === a.action.one;
  }

  holdsForEach(state: State, { key, condition }: Each, waiter: Occurrence): boolean {
    const started = state.filter((done) => key in done.at && fits(done, waiter));
    return started.every(({ at }) => this.holds(state, condition, { ...waiter, at: { ...waiter.at, [key]: at[key] } }));
  }

  feasible(state: State): Occurrence[] {
    const nogo = (a: Occurrence, b: Occurrence): boolean =>
      fits(a, b) &&
      this.protocol.nogo.some(({ source, target }) => source === a.action.name && target === b.action.name);
    return this.all.filter(
      (next) =>
        !state.includes(next) &&
        next.action.waits.every((wait) => this.holds(state, wait, next)) &&
        next.action.attributes.every((name) => this.rank(next, name) < Infinity || this.holds(state, name, next)) &&
        (next.action.each ?? []).every((item) => this.holdsForEach(state, item, next)) &&
        !state.some((done) => this.nono(done, next) || nogo(done, next) || this.rivals(done, next)),
    );
  }

  together(state: State, a: Occurrence, b: Occurrence): boolean {
    const dominates = (x: Occurrence, y: Occurrence): boolean =>
      fits(x, y) &&
      bound(x.action).some(
        (name) =>
          bound(y.action).includes(name) && !this.holds(state, name, y) && this.rank(x, name) < this.rank(y, name),
      );
    const isOwnConflict = a.action.role === b.action.role && (this.nono(a, b) || this.rivals(a, b));
    return !dominates(a, b) && !dominates(b, a) && !isOwnConflict;
  }

  /** Undefined where there are more than `most`. */
  states({ oneAtATime = false, most = Infinity, deadline = Infinity } = {}): State[] | undefined {
    const seen = new Map<string, State>([['', []]]);
    for (const state of seen.values()) {
      const steps: Occurrence[][] = [[]];
      for (const next of this.feasible(state)) {
        for (const step of oneAtATime ? [[]] : [...steps])
          if (step.every((other) => this.together(state, next, other))) steps.push([...step, next]);
        if (steps.length > 16 * most || performance.now() > deadline) return undefined;
      }
      for (const step of steps) {
        const reached = this.all.filter((occurrence) => state.includes(occurrence) || step.includes(occurrence));
        seen.set(reached.map((occurrence) => this.all.indexOf(occurrence)).join(), reached);
      }
      if (seen.size > most) return undefined;
    }
    return [...seen.values()];
  }

  /** Each as "A B", in source order. */
  brokenPairs(state: State): string[] {
    return state.flatMap((a, index) =>
      state
        .slice(index + 1)
        .filter((b) => this.nono(a, b))
        .map((b) => `${a.action.name} ${b.action.name}`),
    );
  }

  /** The whole enactment, and each binding in it of the keys that `what` names. */
  viewsOf(state: State): (Occurrence | undefined)[] {
    const { what } = this.protocol;
    const views = state.map(({ action, at }) => {
      const named = Object.keys(at).filter((key) => what.includes(key));
      const viewed = named.flatMap((key) => [key, ...this.outerKeys(key)]);
      return { action, at: Object.fromEntries(viewed.map((key) => [key, at[key]])) };
    });
    return [undefined, ...views];
  }

  /** The clauses that a finished state leaves unmet for some view. */
  unmet(state: State): number[] {
    if (!this.isFinished(state)) return [];
    const { what } = this.protocol;
    return [...what.keys()].filter(
      (index) => !this.viewsOf(state).every((view) => this.holds(state, what[index], view)),
    );
  }

  /** The state after these steps. Throws if one of them is not allowed. */
  replay(steps: Steps): State {
    const same = (occurrence: Occurrence, event: Event): boolean =>
      occurrence.action.name === event.action &&
      occurrence.action.role === event.role &&
      Object.entries(occurrence.at).every(([key, binding]) => binding === (event.keys?.[key] ?? 1));
    let state: State = [];
    for (const events of steps) {
      const step = this.feasible(state).filter((next) => events.some((event) => same(next, event)));
      const joint = step.every((a) => step.every((b) => a === b || this.together(state, a, b)));
      if (step.length === 0 || step.length !== events.length || !joint)
        throw new Error(`not a step: ${JSON.stringify(events)}`);
      state = this.all.filter((occurrence) => state.includes(occurrence) || step.includes(occurrence));
    }
    return state;
  }

  private rank({ action }: Occurrence, name: string): number {
    const rank = this.protocol.sayso.find(({ attribute }) => attribute === name)?.ranking.indexOf(action.role) ?? -1;
    return rank < 0 ? Infinity : rank;
  }
}

export function fits(a: Occurrence, b: Occurrence): boolean {
  return Object.keys(a.at).every((key) => (b.at[key] ?? a.at[key]) === a.at[key]);
}

function bound(action: Action): string[] {
  return [action.name, ...action.keys, ...action.attributes];
}
