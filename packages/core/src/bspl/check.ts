// Every enactment of a BSPL protocol over unordered channels, held against its source. One binding of each key.
import { namesIn, partsOf } from '../condition';
import { carriedBy, type Condition, type Protocol } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, withinLimits } from '../search/budget';
import { Engine } from '../search/engine';
import { schedule } from '../semantics/schedule';
import { groupBy } from '../util/collections';
import { Agent, type Local, type Move, type Rule, rulesOf } from './agents';
import { NameSets } from './certainty';
import { type Bspl, namesWith, type Schema } from './schema';

export type Violation =
  | { kind: 'bound-twice'; parameter: string }
  | { kind: 'nono'; actions: [string, string] }
  | { kind: 'not-in-source'; actions: string[] }
  | { kind: 'incomplete'; missing: Condition }
  | { kind: 'lost'; action: string };

/** `sends` lead to it. Each has what its sender knew by then. */
export type Fault = Violation & { sends: { schema: Schema; known: string[] }[] };

export interface CheckResult {
  /** The first, on a shortest way. */
  fault?: Fault;
  /** Whether every enactment was explored. Only then is `sent` all that can be sent, and no fault a proof. */
  finished: boolean;
  sent: Set<Schema>;
  states: number;
  work: number;
}

export interface CheckOptions {
  /** A measure that follows time, but is the same on every machine. */
  maxWork: number;
  stopAtFault?: boolean;
}

interface State {
  locals: Local[];
  bound: bigint;
  parent?: State;
  move?: Move;
}

export function checkBspl(source: Protocol, bspl: Bspl, options: CheckOptions): CheckResult {
  const checker = new Checker(source, bspl, options);
  const finished = withinLimits(() => checker.explore()) === true;
  return {
    fault: checker.fault,
    finished,
    sent: checker.sent,
    states: checker.seen.size,
    work: Math.ceil(checker.work),
  };
}

const LOST_ACTION_NODES = 20_000;

class Checker {
  fault?: Fault;
  work = 0;
  readonly sent = new Set<Schema>();
  readonly seen = new Set<string>();
  private readonly sets = new NameSets();
  private readonly engine: Engine;
  private readonly agents: Agent[];
  private readonly actionBits: bigint[];
  private readonly allActions: bigint;
  private readonly checkedSets = new Set<string>();
  /** Sets of many names cost more to handle. */
  private readonly weight: number;

  constructor(
    private readonly source: Protocol,
    private readonly bspl: Bspl,
    private readonly options: CheckOptions,
  ) {
    this.engine = new Engine(source, 1, new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }));
    this.actionBits = source.actions.map(({ name }) => this.sets.bit(name));
    this.allActions = this.actionBits.reduce((a, b) => a | b, 0n);
    this.weight = 1 + bspl.schemas.length / 300;
    const pivotal = pivotalActions(this.engine);
    const rules = groupBy(
      rulesOf(bspl, source.roles, this.sets, (schema) => !namesWith(schema, 'out').some((name) => pivotal.has(name))),
      ({ sender }) => sender,
    );
    this.agents = source.roles.map((_, role) => new Agent(rules.get(role) ?? [], (work) => this.charge(work)));
  }

  /** Whether it saw every state. */
  explore(): boolean {
    const queue: State[] = [{ locals: this.agents.map((agent) => agent.start()), bound: 0n }];
    for (const state of queue) {
      const possible = ({ freshKeys }: Rule): boolean => (freshKeys & state.bound) === 0n;
      if (!this.fault && !this.agents.some((agent, role) => agent.lastResorts(state.locals[role]).some(possible)))
        this.checkEnd(state);
      for (const move of this.movesFrom(state)) {
        const next = possible(move.rule) && this.take(state, move);
        if (next) queue.push(next);
      }
      if (this.fault && this.options.stopAtFault) return false;
    }
    if (!this.fault) this.checkLostActions();
    return true;
  }

  private charge(work: number): void {
    if ((this.work += work * this.weight) > this.options.maxWork) throw new LimitReached('nodes');
  }

  private movesFrom({ locals }: State): Move[] {
    const moves: Move[] = [];
    this.charge(locals.length);
    for (const [role, local] of locals.entries()) {
      const own = this.agents[role].moves(local);
      if (own[0]?.rule.eager && (own[0].rule.ins & local.known) === own[0].rule.ins) return own;
      for (const move of own) moves.push(move);
    }
    return moves;
  }

  private take(parent: State, move: Move): State | undefined {
    const { rule } = move;
    const locals = parent.locals.with(rule.sender, move.next);
    locals[rule.receiver] = this.agents[rule.receiver].post(locals[rule.receiver], rule);
    const state = { locals, bound: parent.bound | rule.outs, parent, move };
    this.charge(2 + locals.length / 4);
    this.sent.add(rule.schema);
    if (rule.outs & parent.bound)
      this.report(state, {
        kind: 'bound-twice',
        parameter: namesWith(rule.schema, 'out').filter((name) => this.has(parent, name))[0],
      });
    const key = locals.map(({ id }) => id).join();
    if (this.seen.has(key)) return undefined;
    this.seen.add(key);
    if (!this.fault && rule.outs & this.allActions) this.checkActions(state);
    return state;
  }

  private checkActions(state: State): void {
    const performed = state.bound & this.allActions;
    const key = performed.toString(32);
    if (this.checkedSets.has(key)) return;
    this.checkedSets.add(key);
    const { model, run } = this.engine;
    const ids = [...this.actionBits.keys()].filter((id) => performed & this.actionBits[id]);
    this.charge((this.actionBits.length / 4 + 2 * ids.length) / this.weight);
    for (const a of ids) {
      const b = model.conflicts.partners(a).find((partner) => performed & this.actionBits[partner]);
      if (b !== undefined) return this.report(state, { kind: 'nono', actions: [model.nameOf(a), model.nameOf(b)] });
    }
    if (!schedule(run, ids)) this.report(state, { kind: 'not-in-source', actions: ids.map((id) => model.nameOf(id)) });
  }

  private checkEnd(state: State): void {
    const met = (condition: Condition): boolean =>
      typeof condition === 'string'
        ? this.has(state, condition)
        : 'all' in condition
          ? partsOf(condition).every(met)
          : partsOf(condition).some(met);
    const missing = [...this.source.what, ...this.bspl.publics].find((condition) => !met(condition));
    if (missing !== undefined) this.report(state, { kind: 'incomplete', missing });
  }

  private checkLostActions(): void {
    const bound = new Set([...this.sent].flatMap((schema) => namesWith(schema, 'out')));
    this.engine.budget.nodeCap = LOST_ACTION_NODES;
    const lost = this.source.actions.find(
      ({ name }, id) => !bound.has(name) && this.engine.makeFeasible([id], { oneAtATime: true }),
    );
    if (lost) this.fault = { kind: 'lost', action: lost.name, sends: [] };
  }

  private has({ bound }: State, name: string): boolean {
    return (bound & this.sets.bit(name)) !== 0n;
  }

  private report(state: State, breach: Violation): void {
    if (this.fault) return;
    const sends: Fault['sends'] = [];
    for (let at: State | undefined = state; at?.move; at = at.parent) {
      const { rule, next } = at.move;
      sends.push({ schema: rule.schema, known: this.sets.namesIn(next.known) });
    }
    this.fault = { ...breach, sends: sends.reverse() };
  }
}

/**
 * The actions whose presence can make a set of others reachable in the source: by meeting an "or", or by binding what
 * another could. The states before such an action must be checked too, so it never goes at once.
 */
function pivotalActions({ model }: Engine): Set<string> {
  const { actions, keys } = model.protocol;
  const optional = new Set(
    actions.flatMap(({ waits }) => waits.filter((wait) => typeof wait !== 'string').flatMap(namesIn)),
  );
  const shared = new Set(
    model.protocol.sayso
      .map(({ attribute }) => attribute)
      .filter(
        (name) =>
          keys.includes(name) ||
          model.giversOf(name).filter((id) => model.mayBind(model.instances[id].action, name)).length > 1,
      ),
  );
  const matters = (name: string): boolean => optional.has(name) || shared.has(name);
  return new Set(
    actions
      .filter(
        (action) =>
          optional.has(action.name) || carriedBy(action).some((name) => matters(name) && model.mayBind(action, name)),
      )
      .map(({ name }) => name),
  );
}
