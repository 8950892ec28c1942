// The way from two texts to all that has changed between them. The API, the command line and the server all follow it.
import {
  type Family,
  isSafeAndLive,
  type Limits,
  type OrderChange,
  type OrderChanges,
  type Outcome,
  type OutcomeChanges,
  perform,
  type Work,
} from '@langshaw/core';
import { describeStoppingError } from '@langshaw/language';
import { type CheckedText, fullyChecked } from '../checked-text';
import { type DeclarationChange, declarationChanges } from './declarations';
import { type MessageChanges, messageChanges } from './messages';
import {
  type ErrorChange,
  errorChanges,
  type ReachChange,
  reachChanges,
  type VerdictChange,
  verdictChanges,
} from './verdicts';

export interface Changes extends MessageChanges {
  /** 'changed' as soon as one change is certain, even if others are undecided. */
  result: 'same' | 'changed' | 'inconclusive';
  errors: ErrorChange[];
  verdicts: VerdictChange[];
  reach: ReachChange[];
  outcomes: OutcomeChanges;
  orders: OrderChanges;
  declarations: DeclarationChange[];
  /** Whether the new version is known to be safe and live. */
  isDeployable: boolean;
  /** A sentence for each thing that could not be compared. */
  doubts: string[];
}

/** One version has an error that stops verification. */
export interface Incomparable {
  version: 'before' | 'after';
  problem: string;
}

/** Whatever results the texts come with are used, and the rest are worked out. */
export function* compareTexts(earlier: CheckedText, later: CheckedText, limits: Limits): Work<Changes | Incomparable> {
  for (const [version, { analysis }] of [['before', earlier] as const, ['after', later] as const]) {
    const problem = describeStoppingError(analysis);
    if (problem !== undefined) return { version, problem };
  }
  const before = yield* fullyChecked(earlier, { limits });
  const after = yield* fullyChecked(later, { limits });
  const versions = { before: before.analysis.protocol, after: after.analysis.protocol, limits };
  const outcomes = yield* perform('compareOutcomes', versions);
  const orders = yield* perform('compareOrders', versions);
  const { verdicts, undecided } = verdictChanges(before, after);
  const messages = messageChanges(before, after);
  const changes = {
    errors: errorChanges(before, after),
    verdicts,
    reach: reachChanges(before, after),
    outcomes,
    orders,
    declarations: declarationChanges(versions.before, versions.after),
    ...messages,
    isDeployable: after.verification !== undefined && isSafeAndLive(after.verification),
    doubts: [
      ...undecided.map((subject) => `The verdict on "${subject}" is inconclusive in a version.`),
      ...(outcomes.isDecided ? [] : ['A limit was reached, so more outcomes may be gained or lost.']),
      ...(orders.isDecided ? [] : ['A limit was reached, so more orders may be gained or lost.']),
      ...(messages.sameMessages === null ? ['A limit was reached before both versions were compiled.'] : []),
    ],
  };
  return { result: resultOf(changes), ...changes };
}

export type ChangesJson = Omit<Changes, 'outcomes' | 'orders'> & {
  gained: Outcome[];
  lost: Outcome[];
  isWhole: boolean;
  /** The outcomes are for one binding of each of these keys. */
  keys: string[];
  orders: OrderChange[];
  /** Set where keys do not nest: the orders are those with up to this many bindings of each key. */
  orderBindings?: number;
};

/** The form of `diff --json`, in which the outcomes are not grouped. */
export function changesAsJson({ outcomes: { gained, lost, isWhole, keys }, orders, ...rest }: Changes): ChangesJson {
  const flat = (families: Family[]): Outcome[] => families.flatMap(({ outcomes }) => outcomes);
  return {
    ...rest,
    gained: flat(gained),
    lost: flat(lost),
    isWhole,
    keys,
    orders: orders.changes,
    orderBindings: orders.bindings,
  };
}

function resultOf(changes: Omit<Changes, 'result'>): Changes['result'] {
  const { errors, verdicts, reach, outcomes, orders, declarations, sees, obstacles } = changes;
  const lists = [errors, verdicts, reach, outcomes.gained, outcomes.lost, orders.changes, declarations, sees];
  if (lists.some(({ length }) => length > 0) || changes.sameMessages === false || changes.upgrade?.mustRegenerate)
    return 'changed';
  if (changes.doubts.length > 0) return 'inconclusive';
  return (obstacles.before === null) === (obstacles.after === null) ? 'same' : 'changed';
}
