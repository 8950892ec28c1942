// What a repair takes away: the outcomes that were fine, and that the changed protocol can no longer reach.
import { leaves } from '../explore/tree';
import { type Protocol, varyingKeys } from '../protocol';
import { type Expression, isAboutVisibility } from '../requirement';
import { Budget, DEFAULT_LIMITS, type Limits, withinLimits } from '../budget';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { performInOrder } from '../semantics/schedule';
import { unique } from '../util/collections';
import { find } from '../verify/find';
import { RequirementScope } from '../verify/requirement-scope';
import { checkRequirements } from '../verify/requirements';
import { undecided, type Violation } from '../verify/verification';

export interface Cost {
  /** Of the outcomes with one binding that do not show the violation, or of a sample of those. */
  outcomes: number;
  /** False for a sample. */
  isWhole: boolean;
  outcomesLost: number;
  /** What sets the lost ones apart, such as "Withdraw with Approve". No enactment of the changed protocol ends so. */
  loss?: string;
  /** How many outcomes can no longer be reached by the same steps. It breaks a tie. */
  ordersLost: number;
}

const MAX_OUTCOME_NODES = 500;
const MAX_ACTIONS_COMPARED = 40;
const MAX_PHRASES_TESTED = 3;

export interface GoodOutcomes {
  /** One for each safe outcome that does not show the violation. */
  enactments: number[][][];
  /** False where a limit has left only a sample. */
  isWhole: boolean;
}

export function goodOutcomes(model: Model, violation: Violation, seconds: number): GoodOutcomes {
  const isShownBy = testFor(model, violation);
  const run = new Run(model);
  const budget = new Budget({ ...DEFAULT_LIMITS, seconds });
  budget.nodeCap = Math.min(MAX_OUTCOME_NODES, 20_000 / model.size);
  const outcomes = new Map<string, number[][]>();
  const stopped = withinLimits(() => {
    for (const ending of leaves(run, budget)) {
      if (ending === 'unsafe' || isShownBy(run)) continue;
      const ids = run.steps.flat().sort((a, b) => a - b);
      outcomes.set(ids.join(), run.steps.slice());
    }
  });
  return { enactments: [...outcomes.values()], isWhole: stopped === undefined };
}

function testFor(model: Model, violation: Violation): (run: Run) => boolean {
  if ('clause' in violation) return (run) => run.unmetView(violation.clause) !== undefined;
  const requirement = model.protocol.requirements?.find(
    ({ line }) => 'verdict' in violation && line === violation.line,
  );
  const scope = requirement && !isAboutVisibility(requirement) ? new RequirementScope(model, requirement) : undefined;
  return (run) => scope?.isShownBy(run) ?? false;
}

export function costOf(changed: Protocol, { enactments: outcomes, isWhole }: GoodOutcomes, limits: Limits): Cost {
  const run = new Run(new Model(changed));
  const canEndWith = (ids: number[]): boolean => {
    const isKept = performInOrder(run, ids).size === 0 && run.isFinished();
    run.undoTo(0);
    return isKept;
  };
  const replays = (steps: number[][]): boolean => {
    const isKept = run.replay(run.model.stepsOf(steps)) === steps.length && run.isFinished();
    run.undoTo(0);
    return isKept;
  };
  const reordered = outcomes.filter((steps) => !replays(steps));
  const lost = reordered.filter((steps) => !canEndWith(steps.flat()));
  const kept = outcomes.filter((steps) => !lost.includes(steps));
  const phrases = lost.length > 0 ? phrasesForLoss(run.model, lost.map(setOf), kept.map(setOf)) : [];
  const loss = phrases
    .slice(0, MAX_PHRASES_TESTED)
    .find(({ expression }) => isRuledOut(changed, expression, limits))?.text;
  return { outcomes: outcomes.length, isWhole, outcomesLost: lost.length, loss, ordersLost: reordered.length };
}

/** Whether that is proved for any number of bindings: both for the same binding, and for the enactment as a whole. */
function isRuledOut(protocol: Protocol, expression: Expression, limits: Limits): boolean {
  const found = find(protocol, expression, limits);
  if (found.result !== 'none' || found.bindings !== undefined) return false;
  if (varyingKeys(protocol).length === 0) return true;
  const requirements = [{ kind: 'never' as const, expression, text: '', line: 1 }];
  const [result] = checkRequirements({ ...protocol, requirements }, undecided('cancelled'), limits);
  return result.verdict === 'holds' && result.bindings === 'any';
}

/** One action with or without another, as in some lost outcomes and in no kept one. The most telling come first. */
function phrasesForLoss(
  model: Model,
  lost: Set<number>[],
  kept: Set<number>[],
): { text: string; expression: Expression }[] {
  const all = [...lost, ...kept];
  const hasConflict = (id: number): boolean =>
    model.conflicts.blockers(id).length + model.conflicts.victims(id).length > 0;
  const varying = unique(all.flatMap((outcome) => [...outcome])).filter((id) =>
    all.some((outcome) => !outcome.has(id)),
  );
  const telling = unique([...[...lost[0]].filter(hasConflict), ...varying.filter(hasConflict), ...varying]).slice(
    0,
    MAX_ACTIONS_COMPARED,
  );
  const descriptions = telling.flatMap((a) =>
    telling
      .filter((b) => b !== a)
      .flatMap((b) =>
        [true, false].map((isWith) => ({
          text: `${model.nameOf(a)} ${isWith ? 'with' : 'without'} ${model.nameOf(b)}`,
          expression: { all: [model.nameOf(a), isWith ? model.nameOf(b) : { not: model.nameOf(b) }] },
          fits: (outcome: Set<number>): boolean => outcome.has(a) && outcome.has(b) === isWith,
        })),
      ),
  );
  const fitting = descriptions.filter(({ fits }) => lost.some(fits) && !kept.some(fits));
  const scored = fitting.map((phrase) => ({ ...phrase, score: lost.filter(phrase.fits).length }));
  return scored.sort((a, b) => b.score - a.score);
}

function setOf(steps: number[][]): Set<number> {
  return new Set(steps.flat());
}
