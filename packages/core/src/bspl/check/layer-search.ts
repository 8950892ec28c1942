// Every enactment of one layer, from one way in which the earlier layers have ended.
import { getOrCreate, groupBy, unique } from '../../util/collections';
import { namesWith } from '../schema';
import { Agent, knownInTheEnd, type Local, type Move } from './agent';
import { type Facts, type Rule, union } from './rules';
import type { SourceSide, Violation } from './source-side';
import type { Work } from './work';

/** The sends so far, last first. */
export interface Trace {
  move: Move;
  before?: Trace;
}

/** A way in which some layers can end. It stands for all that differ only in what no later layer can tell. */
export interface LayerEnding {
  /** By role. */
  known: bigint[];
  bound: bigint;
  /** The instances of the source's actions. */
  performed: number[];
  /** Here the source has ended too, with the same attributes bound. */
  isExact: boolean;
  trace?: Trace;
}

export interface LayerSetting {
  rules: Rule[];
  /** The instances of its actions. */
  instances: ReadonlySet<number>;
  /** By role: the facts that its rules in this layer or a later one can tell apart. */
  relevant: bigint[];
  /** By role: the facts that messages of later layers carry to it. */
  overheard: bigint[];
  pivotal: ReadonlySet<string>;
  facts: Facts;
  source: SourceSide;
  work: Work;
  /** Returns whether to go on from the faulty state. */
  onViolation: (violation: Violation, trace?: Trace) => boolean;
  onSend: (rule: Rule) => void;
}

interface State {
  /** In the order of `roles`. */
  locals: Local[];
  bound: bigint;
  /** In this layer, ascending. */
  performed: number[];
  trace?: Trace;
}

export interface LayerEnactments {
  endings: LayerEnding[];
  /** The sets of the layer's instances that are reached, and with which the source has finished the layer. */
  outcomes: number[][];
}

export class LayerSearch {
  states = 0;
  /** Those that send or receive in this layer. */
  private readonly roles: number[];
  private readonly agents: Agent[];
  private readonly places: Map<number, number>;

  constructor(private readonly setting: LayerSetting) {
    const { rules, relevant, overheard, work } = setting;
    const bySender = groupBy(rules, ({ sender }) => sender);
    const listeners = rules.filter(({ receiver, content }) => content & relevant[receiver]);
    const eagerRules = eagerAmong(rules, setting.pivotal);
    this.roles = unique([...bySender.keys(), ...listeners.map(({ receiver }) => receiver)]);
    this.places = new Map(this.roles.map((role, place) => [role, place]));
    this.agents = this.roles.map((role) => {
      const own = { rules: bySender.get(role) ?? [], relevant: relevant[role], overheard: overheard[role] };
      return new Agent({ ...own, eagerRules, charge: work.charge });
    });
  }

  /** The source must have assumed what `start` has performed. */
  from(start: LayerEnding): LayerEnactments {
    const { source, instances, work, onViolation } = this.setting;
    const result: LayerEnactments = { endings: [], outcomes: [] };
    const verdicts = new Map<string, ReturnType<SourceSide['assess']>>();
    const assess = ({ performed }: State): ReturnType<SourceSide['assess']> =>
      getOrCreate(verdicts, performed.join(), () => {
        work.charge(source.model.size / 8 + 2 * performed.length);
        const verdict = source.assess(performed, instances);
        if (verdict === 'finished') result.outcomes.push(performed);
        return verdict;
      });
    const locals = this.agents.map((agent, place) => agent.start(start.known[this.roles[place]]));
    const queue: State[] = [{ locals, bound: start.bound, performed: [], trace: start.trace }];
    const seen = new Set<string>();
    for (const state of queue) {
      this.states++;
      const verdict = assess(state);
      if (typeof verdict === 'object' && !onViolation(verdict, state.trace)) continue;
      const moves = this.movesFrom(state);
      if (!moves[0]?.isEager && this.mayEnd(state))
        result.endings.push(this.ending(start, state, verdict === 'finished'));
      for (const move of moves) {
        const next = this.take(state, move);
        const key = next?.locals.map(({ id }) => id).join();
        if (!next || key === undefined || seen.has(key)) continue;
        seen.add(key);
        queue.push(next);
      }
    }
    return result;
  }

  private movesFrom({ locals, bound }: State): Move[] {
    const moves: Move[] = [];
    this.setting.work.charge(locals.length / 4);
    for (const [place, local] of locals.entries()) {
      const own = this.agents[place].moves(local);
      if (own[0]?.isEager) return own;
      for (const move of own) if ((move.rule.staleAfter & bound) === 0n) moves.push(move);
    }
    return moves;
  }

  /** Once all has arrived, nobody is obliged to send. */
  private mayEnd({ locals, bound }: State): boolean {
    const isObliged = ({ staleAfter, optionalAfter }: Rule): boolean => ((staleAfter | optionalAfter) & bound) === 0n;
    return !this.agents.some((agent, place) => agent.lastResorts(locals[place]).some(isObliged));
  }

  /** Undefined where the send is a fault that ends the search here. */
  private take(state: State, move: Move): State | undefined {
    const { work, facts, onSend, onViolation } = this.setting;
    const { rule } = move;
    const trace = { move, before: state.trace };
    work.charge(2 + state.locals.length / 4);
    onSend(rule);
    if (rule.rivals & state.bound) {
      const twice = facts.namesIn(rule.rivals & state.bound);
      const [parameter] = namesWith(rule.schema, 'out').filter((name) => twice.includes(name));
      if (!onViolation({ kind: 'bound-twice', parameter }, trace)) return undefined;
    }
    const locals = state.locals.with(this.places.get(rule.sender) ?? 0, move.next);
    const receiver = this.places.get(rule.receiver);
    if (receiver !== undefined) locals[receiver] = this.agents[receiver].post(locals[receiver], rule);
    const performed =
      rule.performs === undefined ? state.performed : unique([...state.performed, rule.performs]).sort((a, b) => a - b);
    return { locals, bound: state.bound | rule.binds, performed, trace };
  }

  private ending(start: LayerEnding, { locals, bound, performed, trace }: State, isFinished: boolean): LayerEnding {
    const { source, facts } = this.setting;
    const known = start.known.slice();
    for (const [place, role] of this.roles.entries()) known[role] = knownInTheEnd(locals[place]);
    const newlyBound = bound & ~start.bound;
    // An attribute that was handed on and never bound counts as bound in the source.
    const leavesUnbound = (id: number): boolean =>
      this.setting.rules.some(
        (rule) =>
          rule.performs === id &&
          namesWith(rule.schema, 'nil')
            .filter((name) => source.model.instances[id].action.attributes.includes(name))
            .some((name) => (facts.fitting(name, rule.address) & newlyBound) === 0n),
      );
    const isExact = isFinished && !performed.some(leavesUnbound);
    return { known, bound, performed: [...start.performed, ...performed], isExact, trace };
  }
}

/** A rule may go at once if nothing can stop it, and it can stop nothing. */
function eagerAmong(rules: Rule[], pivotal: ReadonlySet<string>): Set<Rule> {
  let [bound, boundTwice] = [0n, 0n];
  const guardedByOthers = new Map<number, bigint>();
  const outsOf = ({ binds, rivals }: Rule): bigint => binds & rivals;
  for (const rule of rules) {
    boundTwice |= bound & outsOf(rule);
    bound |= outsOf(rule);
    guardedByOthers.set(rule.sender, (guardedByOthers.get(rule.sender) ?? 0n) | (rule.guards & ~outsOf(rule)));
  }
  const carried = union(rules.map(({ content }) => content));
  const isAlone = (rule: Rule): boolean =>
    ((rule.guards | rule.rivals) & carried) === outsOf(rule) &&
    (outsOf(rule) & (boundTwice | (guardedByOthers.get(rule.sender) ?? 0n))) === 0n;
  const isPivotal = ({ schema }: Rule): boolean => namesWith(schema, 'out').some((name) => pivotal.has(name));
  return new Set(rules.filter((rule) => rule.staleAfter === 0n && isAlone(rule) && !isPivotal(rule)));
}
