// A SAT solver with conflict-driven clause learning: two watched literals, the first unique implication point, saved
// phases and restarts. It uses no randomness and no clock, and it can stop and go on. docs/architecture.md says why
// it is our own.
import type { Budget } from '../../budget';
import { ActivityHeap } from './activity-heap';

/** Twice a variable stands for the variable, and one more than that for its negation. */
export type Literal = number;

/** Its first two literals are the watched ones. */
type Clause = Literal[];

export function not(literal: Literal): Literal {
  return literal ^ 1;
}

const [FALSE, UNASSIGNED, TRUE] = [-1, 0, 1];
const CONFLICTS_PER_RESTART = 100;
/** About as long as a node of the tableau takes, so that turns of equal nodes take equal time. */
const VISITS_PER_NODE = 300;
const PROBING_PER_VARIABLE = 4;
const FIRST_LEARNT_LIMIT = 2000;
const BYTES_PER_CLAUSE = 64;
const BYTES_PER_LITERAL = 8;

export class SatSolver {
  /** By literal. */
  private readonly values: number[] = [];
  /** By literal: the clauses to look at when it turns false. */
  private watches: Clause[][] = [];
  // By variable.
  private readonly levels: number[] = [];
  private readonly reasons: (Clause | undefined)[] = [];
  private readonly phases: Literal[] = [];
  private readonly seen: boolean[] = [];
  private readonly order = new ActivityHeap();
  /** The true literals in the order of their assignment, and where each decision level starts among them. */
  private readonly trail: Literal[] = [];
  private readonly levelStarts: number[] = [];
  /** The assumptions of the last call. Each has a decision level of its own, below all others. */
  private assumptions: readonly Literal[] = [];
  private propagated = 0;
  private learnt: Clause[] = [];
  private learntLimit = FIRST_LEARNT_LIMIT;
  private conflicts = 0;
  /** Clauses looked at that have not been counted as a node yet. */
  private visits = 0;
  private isContradictory = false;
  /** What it has reserved from the budget. */
  bytes = 0;

  /** Each conflict counts as a node of the budget, and so does each long stretch of propagation. */
  constructor(private readonly budget: Budget) {}

  /** The positive literal of a new variable. It is tried as `guess` first. */
  addVariable(guess = false): Literal {
    const variable = this.levels.push(0) - 1;
    this.values.push(UNASSIGNED, UNASSIGNED);
    this.watches.push([], []);
    this.reasons.push(undefined);
    this.phases.push(2 * variable + Number(!guess));
    this.seen.push(false);
    this.order.insert(variable);
    return 2 * variable;
  }

  /** Also after a solution, which it then discards. */
  addClause(literals: readonly Literal[]): void {
    this.backtrack(0);
    const distinct = new Set(literals);
    if (literals.some((literal) => this.values[literal] === TRUE || distinct.has(not(literal)))) return;
    const clause = [...distinct].filter((literal) => this.values[literal] === UNASSIGNED);
    if (clause.length === 0) this.isContradictory = true;
    else if (clause.length === 1) this.assign(clause[0], undefined);
    else this.watch(clause);
  }

  /**
   * Failed-literal probing: each literal that leads straight to a conflict is made false for good. The search would find
   * these too, but only one for each pass over all variables. The work is linear in the number of variables.
   */
  probe(literals: readonly Literal[]): void {
    let assignmentsLeft = PROBING_PER_VARIABLE * this.levels.length;
    for (const literal of literals) {
      this.isContradictory ||= this.propagate() !== undefined;
      if (this.isContradictory || assignmentsLeft <= 0) return;
      if (this.values[literal] !== UNASSIGNED) continue;
      this.levelStarts.push(this.trail.length);
      this.assign(literal, undefined);
      const hasFailed = this.propagate() !== undefined;
      assignmentsLeft -= this.trail.length - this.levelStarts[0];
      this.backtrack(0, false);
      if (hasFailed) this.assign(not(literal), undefined);
    }
  }

  /** Makes the search try these literals first, until conflicts draw it to others. */
  prefer(literals: readonly Literal[]): void {
    this.backtrack(0);
    for (const literal of literals) this.phases[literal >> 1] = literal;
    this.order.promote(literals.map((literal) => literal >> 1));
  }

  /**
   * Whether the clauses can all be met with the assumptions true. What is learnt holds without them. Returns undefined
   * once the budget has counted `maxNodes`; a further call goes on from there.
   */
  solve(maxNodes: number, assumptions: readonly Literal[] = []): boolean | undefined {
    this.replaceAssumptions(assumptions);
    while (!this.isContradictory) {
      const conflict = this.propagate();
      const assumption = assumptions.at(this.levelStarts.length);
      if (conflict && this.levelStarts.length === 0) this.isContradictory = true;
      else if (conflict) {
        this.learnFrom(conflict);
        if (++this.conflicts % CONFLICTS_PER_RESTART === 0) this.restart();
        this.budget.countNode();
        this.countVisits();
        if (this.budget.nodes >= maxNodes) return undefined;
      } else if (assumption === undefined) {
        if (!this.decide()) return true;
      } else if (!this.assume(assumption)) return false;
    }
    return false;
  }

  /** In the solution that was just found. */
  isTrue(literal: Literal): boolean {
    return this.values[literal] === TRUE;
  }

  /** Keeps the levels of the assumptions that stay, so that a series of like questions shares their propagation. */
  private replaceAssumptions(assumptions: readonly Literal[]): void {
    const earlier = this.assumptions;
    let shared = 0;
    while (shared < assumptions.length && assumptions[shared] === earlier[shared]) shared++;
    if (shared < Math.max(assumptions.length, earlier.length)) this.backtrack(shared);
    this.assumptions = assumptions;
    if (assumptions.length > 0) this.countVisits();
  }

  /** Returns false where the literal is false already. */
  private assume(literal: Literal): boolean {
    if (this.values[literal] === FALSE) return false;
    this.levelStarts.push(this.trail.length);
    if (this.values[literal] === UNASSIGNED) this.assign(literal, undefined);
    return true;
  }

  private countVisits(): void {
    for (; this.visits >= VISITS_PER_NODE; this.visits -= VISITS_PER_NODE) this.budget.countNode();
  }

  /** Returns false where every variable has a value. */
  private decide(): boolean {
    let variable = this.order.pop();
    while (variable !== undefined && this.values[2 * variable] !== UNASSIGNED) variable = this.order.pop();
    if (variable === undefined) return false;
    this.levelStarts.push(this.trail.length);
    this.assign(this.phases[variable], undefined);
    return true;
  }

  private assign(literal: Literal, reason: Clause | undefined): void {
    this.values[literal] = TRUE;
    this.values[not(literal)] = FALSE;
    this.levels[literal >> 1] = this.levelStarts.length;
    this.reasons[literal >> 1] = reason;
    this.trail.push(literal);
  }

  /** Assigns each literal that a clause forces. Returns a clause that is all false, if one comes to be. */
  private propagate(): Clause | undefined {
    const { values, trail } = this;
    let conflict: Clause | undefined;
    while (!conflict && this.propagated < trail.length) {
      const falsified = not(trail[this.propagated++]);
      const watchers = this.watches[falsified];
      this.visits += watchers.length;
      let kept = 0;
      for (const clause of watchers) {
        if (clause[0] === falsified) {
          clause[0] = clause[1];
          clause[1] = falsified;
        }
        const isSettled = conflict !== undefined || values[clause[0]] === TRUE;
        if (!isSettled && this.moveWatch(clause)) continue;
        watchers[kept++] = clause;
        if (isSettled) continue;
        if (values[clause[0]] === FALSE) conflict = clause;
        else this.assign(clause[0], clause);
      }
      watchers.length = kept;
    }
    return conflict;
  }

  /** Replaces the second watch, which is false, by a literal that is not. Returns whether there is one. */
  private moveWatch(clause: Clause): boolean {
    for (let index = 2; index < clause.length; index++) {
      const literal = clause[index];
      if (this.values[literal] === FALSE) continue;
      clause[index] = clause[1];
      clause[1] = literal;
      this.watches[literal].push(clause);
      return true;
    }
    return false;
  }

  /** Learns a clause with just one literal of this level, and goes back to the level at which it forces that one. */
  private learnFrom(conflict: Clause): void {
    const { seen, levels, trail } = this;
    const earlier: Literal[] = [];
    let pending = 0;
    let index = trail.length;
    let pivot = -1;
    do {
      for (const literal of pivot < 0 ? conflict : (this.reasons[pivot >> 1] ?? [])) {
        const variable = literal >> 1;
        if (literal === pivot || seen[variable] || levels[variable] === 0) continue;
        seen[variable] = true;
        this.order.bump(variable);
        if (levels[variable] === this.levelStarts.length) pending++;
        else earlier.push(literal);
      }
      do pivot = trail[--index];
      while (!seen[pivot >> 1]);
      seen[pivot >> 1] = false;
    } while (--pending > 0);

    const isImplied = (literal: Literal): boolean =>
      this.reasons[literal >> 1]?.every((other) => seen[other >> 1] || levels[other >> 1] === 0) ?? false;
    const needed = earlier.filter((literal) => !isImplied(literal)).sort((a, b) => levels[b >> 1] - levels[a >> 1]);
    for (const literal of earlier) seen[literal >> 1] = false;
    const clause = [not(pivot), ...needed];
    this.backtrack(needed.length > 0 ? levels[needed[0] >> 1] : 0);
    this.assign(clause[0], clause);
    this.order.decay();
    if (clause.length === 1) return;
    this.watch(clause);
    this.learnt.push(clause);
  }

  private backtrack(level: number, savesPhases = true): void {
    if (this.levelStarts.length <= level) return;
    for (const literal of this.trail.splice(this.levelStarts[level])) {
      this.values[literal] = this.values[not(literal)] = UNASSIGNED;
      if (savesPhases) this.phases[literal >> 1] = literal;
      this.order.insert(literal >> 1);
    }
    this.levelStarts.length = level;
    this.propagated = this.trail.length;
  }

  /** Starts afresh with what was learnt. When that is much, it forgets the longer half. */
  private restart(): void {
    this.backtrack(0);
    if (this.learnt.length < this.learntLimit) return;
    this.learntLimit = Math.ceil(1.1 * this.learntLimit);
    this.learnt.sort((a, b) => a.length - b.length);
    const forgotten = new Set(this.learnt.splice(this.learnt.length >> 1));
    this.watches = this.watches.map((watchers) => watchers.filter((clause) => !forgotten.has(clause)));
    for (const clause of forgotten) this.account(-sizeOf(clause));
  }

  private watch(clause: Clause): void {
    this.watches[clause[0]].push(clause);
    this.watches[clause[1]].push(clause);
    this.account(sizeOf(clause));
  }

  private account(bytes: number): void {
    this.budget.reserve(bytes);
    this.bytes += bytes;
  }
}

function sizeOf(clause: Clause): number {
  return BYTES_PER_CLAUSE + BYTES_PER_LITERAL * clause.length;
}
