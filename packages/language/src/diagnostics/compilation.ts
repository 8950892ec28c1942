// A compilation as findings on the text.
import {
  type Compiled,
  type Culprit,
  describeLostOutcome,
  type Handshake,
  isFailure,
  listOf,
  type LostOutcome,
  type Race,
  type Refused,
} from '@langshaw/core';
import type { Analysis } from '../analysis';
import type { Finding, Span } from '../finding';
import type { Source } from '../model/source';
import { actionSpan, conflictSpan, titleSpan } from './places';

const MAX_LOST_OUTCOMES = 5;
export const WHY_LOST =
  'Over a network, two conflicting actions cannot be made to happen at once, and a lower rank can set an attribute only when a higher one lets it.';

export function compileFindings(source: Analysis, result: Compiled | Refused): Finding[] {
  if (isFailure(result)) {
    const span = result.action ? actionSpan(source, result.action) : titleSpan(source);
    return [{ code: result.stoppedBy ? 'inconclusive' : 'cannot-compile', message: result.problem, span }];
  }
  // A flawed source has its own findings, and its translation is expected to show the flaw.
  const isFaulty = result.assurance === 'not-guaranteed' && result.flaw === undefined;
  return [
    ...result.handshakes.map((handshake) => handshakeFinding(source, handshake)),
    ...result.lostOutcomes.slice(0, MAX_LOST_OUTCOMES).map((outcome) => lostOutcomeFinding(source, outcome)),
    ...(isFaulty ? [faultFinding(source, result)] : []),
  ];
}

export function describeRemedy({ askers, decider, actions }: Handshake): string {
  const asks = `${listOf(askers)} ${askers.length > 1 ? 'ask' : 'asks'}, and ${decider} grants ${listOf(actions)}`;
  return `So in the BSPL, ${asks}. That costs a round trip, and needs no change here.`;
}

function handshakeFinding(source: Source, handshake: Handshake): Finding {
  const { story, culprit } = handshake;
  return {
    code: 'needs-coordination',
    message: `${story} ${describeRemedy(handshake)}`,
    span: culpritSpan(source, culprit),
    subject: raceSubject(handshake),
  };
}

function lostOutcomeFinding(source: Source, outcome: LostOutcome): Finding {
  const last = outcome.performed.at(-1);
  return {
    code: 'lost-outcome',
    message: `The protocol can end with ${describeLostOutcome(outcome)}, and its BSPL cannot. ${WHY_LOST}`,
    span: last === undefined ? titleSpan(source) : actionSpan(source, last),
  };
}

function faultFinding(source: Source, { fault, reason, isDirect }: Compiled): Finding {
  const problem = fault
    ? `This translation is faulty over a network. ${fault.story}`
    : `This translation has no guarantee: ${reason}.`;
  const advice = isDirect ? ' Compile without the "direct" option to get the coordination that it needs.' : '';
  return {
    code: 'faulty-translation',
    message: problem + advice,
    span: culpritSpan(source, fault?.culprit),
    subject: fault && raceSubject(fault),
  };
}

/** The races that a compilation found. */
export function racesOf(result: Compiled | Refused): (Handshake | Race)[] {
  return isFailure(result) ? [] : [...result.handshakes, ...(result.fault ? [result.fault] : [])];
}

/** Names a race across edits. */
export function raceSubject({ culprit }: Race): string {
  if (!culprit) return 'race';
  return culprit.kind === 'sayso' ? `race ${culprit.attribute}` : `race ${culprit.actions.toSorted().join(' ')}`;
}

function culpritSpan(source: Source, culprit?: Culprit): Span {
  if (!culprit) return titleSpan(source);
  if (culprit.kind !== 'sayso') return conflictSpan(source, culprit.actions, culprit.kind);
  return source.symbols.saysoOver(culprit.attribute) ?? titleSpan(source);
}
