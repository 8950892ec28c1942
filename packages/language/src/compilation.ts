// A compilation as findings on the text.
import {
  type Compiled,
  type CompileOptions,
  type Culprit,
  type Handshake,
  isFailure,
  isSafeAndLive,
  listOf,
  type Race,
  type Refused,
  type Verification,
} from '@langshaw/core';
import type { Analysis } from './analysis';
import type { Source } from './model/source';
import { type Finding, hasErrors, type Span } from './finding';
import { actionSpan, conflictSpan, titleSpan } from './verdicts';

export function compileOptions(
  { findings }: Analysis,
  sourceName: string | undefined,
  direct: boolean,
): CompileOptions {
  return { direct, sourceName, hasErrors: hasErrors(findings) };
}

export function compileFindings(source: Analysis, verification: Verification, result: Compiled | Refused): Finding[] {
  if (isFailure(result))
    return [
      {
        code: 'cannot-compile',
        message: result.problem,
        span: result.action ? actionSpan(source, result.action) : titleSpan(source),
      },
    ];
  const findings = result.handshakes.map((handshake): Finding => ({
    code: 'needs-coordination',
    message: `Over a network this needs a handshake. ${handshake.story} So in the BSPL, ${handshake.decider} decides on ${listOf(handshake.actions)}, which costs a round trip.`,
    span: culpritSpan(source, handshake.culprit),
    subject: raceSubject(handshake),
  }));
  // A flawed source has its own findings, and its translation is expected to show the flaw.
  if (result.assurance !== 'not-guaranteed' || !isSafeAndLive(verification) || hasErrors(source.findings))
    return findings;
  const problem = result.fault
    ? `This translation is faulty over a network. ${result.fault.story}`
    : 'This translation has too many enactments to check.';
  const message = `${problem} Compile without the "direct" option to get the coordination that it needs.`;
  return [
    ...findings,
    {
      code: 'faulty-translation',
      message,
      span: culpritSpan(source, result.fault?.culprit),
      subject: result.fault && raceSubject(result.fault),
    },
  ];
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
