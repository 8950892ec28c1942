// All that a report pictures, gathered in one piece of work.
import type { Limits } from '../budget';
import { type Overview, overviewOf } from '../explain/overview';
import type { Protocol } from '../protocol';
import { find } from '../verify/find';
import { relationsOf } from '../verify/refute';
import { enactmentsOf, type Verification } from '../verify/verification';
import { type Outcomes, outcomesOf, type Way } from './outcomes';
import { type Scene, sceneOf } from './scene';
import { groupsOf } from './transcript';

export interface Exhibits {
  overview: Overview;
  /** Each counterexample and each witness by its subject, up to a limit. */
  enactments: Map<string, Scene>;
  outcomes: Outcomes;
  /** For each of `groupsOf` the outcomes, a scene for each way, up to a limit. With no choice, the one outcome. */
  ways: Scene[][];
}

/** Bounds the pictures of each kind, times the number of actions. */
const MAX_PICTURED_ACTIONS = 3000;
const MIN_PICTURES = 4;

export function exhibitsOf(protocol: Protocol, verification: Verification, limits: Limits): Exhibits {
  const half = { ...limits, seconds: limits.seconds / 2 };
  const most = Math.max(MIN_PICTURES, Math.floor(MAX_PICTURED_ACTIONS / protocol.actions.length));
  const unsafePairs = verification.safety.violations.map(({ actions }) => actions);
  const enactments = [...enactmentsOf(verification)].slice(0, most);
  const outcomes = outcomesOf(protocol, half);
  const choices = groupsOf(outcomes).map(({ choice }) => choice);
  const pictured = new Set<Way>(choices.flatMap(({ ways }) => ways).slice(0, most));
  const ways = choices.map((choice) =>
    choice.ways.filter((way) => pictured.has(way)).map(({ steps }) => sceneOf(protocol, steps)),
  );
  const only =
    ways.length === 0 && outcomes.isWhole ? find(protocol, { all: [] }, { ...half, bindings: 1 }) : undefined;
  return {
    overview: overviewOf(relationsOf(protocol, half), unsafePairs),
    enactments: new Map(enactments.map(([subject, one]) => [subject, sceneOf(protocol, one.steps, one)])),
    outcomes,
    ways: only?.result === 'found' ? [[sceneOf(protocol, only.steps)]] : ways,
  };
}
