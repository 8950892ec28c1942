// The findings of all stages together, as the editor and the command line show them.
import {
  type Compiled,
  isAboutVisibility,
  isFailure,
  isSafeAndLive,
  type Refused,
  type Requirement,
  type Verification,
} from '@langshaw/core';
import type { Analysis } from '../analysis';
import { type Finding, hasErrors } from '../finding';
import { compileFindings } from './compilation';
import { ignoreHints, withoutIgnored } from './ignore';
import { requirementFindings } from './requirements';
import { verdictFindings } from './verdicts';

/** Those of validation and verification, less the silenced ones, and with hints on comments that silence nothing. */
export function checkedFindings(analysis: Analysis, verification?: Verification): Finding[] {
  const all = [...analysis.findings, ...(verification ? verdictFindings(analysis, verification) : [])];
  // An error can hide a warning, which comes back once the error is mended.
  const isSettled = verification && isWhole(analysis, verification) && !hasErrors(all);
  return [
    ...withoutIgnored(analysis, all),
    ...(analysis.verifiable ? ignoreHints(analysis, all, 'validation') : []),
    ...(isSettled ? ignoreHints(analysis, all, 'verification') : []),
  ];
}

/** The same for a compilation. */
export function compiledFindings(analysis: Analysis, result: Compiled | Refused): Finding[] {
  const own = compileFindings(analysis, result);
  const isSettled = !isFailure(result) && !result.isDirect && result.flaw === undefined;
  // A lost `possible` is shown with the other requirements, but it is this stage that finds it.
  const hints = isSettled
    ? ignoreHints(analysis, [...own, ...requirementFindings(analysis, result)], 'compilation')
    : [];
  return [...withoutIgnored(analysis, own), ...hints];
}

function isWhole({ protocol }: Analysis, verification: Verification): boolean {
  const decided = verification.requirements?.filter(({ verdict }) => verdict !== 'inconclusive') ?? [];
  const isDecided = (requirement: Requirement): boolean =>
    isAboutVisibility(requirement) || decided.some(({ line }) => line === requirement.line);
  return (
    isSafeAndLive(verification) && verification.deadActionsComplete && (protocol.requirements ?? []).every(isDecided)
  );
}
