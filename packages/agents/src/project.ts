// Whether a protocol may have agents, and the version that they then run.
import {
  endingsOf,
  isFailure,
  keyStructureOf,
  listOf,
  type Compiled,
  type Failure,
  type Protocol,
  type Results,
  type Verification,
} from '@langshaw/core';
import { sharedKeysOf } from '@langshaw/contract';
import { type Version, versionFor } from './version';

/**
 * Refuses BSPL that is not guaranteed, a requirement that is not known to hold, and keys that agents cannot enact.
 * The results are those of a job that `wantsBspl`.
 */
export function generateAgents(
  { protocol, text }: { protocol: Protocol; text: string },
  results: Results,
): Version | Failure {
  const compiled = bsplForAgents(protocol, results);
  if (isFailure(compiled)) return compiled;
  const version = versionFor(protocol, compiled, text);
  return { ...version, contract: { ...version.contract, endings: endingsOf(protocol) } };
}

/** The BSPL that agents would enact, or why there can be no agents. */
export function bsplForAgents(protocol: Protocol, { verification, compilation }: Results): Compiled | Failure {
  if (!verification || !compilation) return { problem: 'Cannot generate agents: the source has errors.' };
  if (isFailure(compilation)) return compilation;
  const problem = obstacleTo(protocol, compilation) ?? unmetRequirement(protocol, verification);
  return problem ? { problem: `Cannot generate agents: ${problem}.` } : compilation;
}

function obstacleTo(protocol: Protocol, { flaw, assurance, reason }: Compiled): string | undefined {
  if (flaw !== undefined || assurance === 'not-guaranteed') return flaw ?? reason;
  const { nests, varying } = keyStructureOf(protocol);
  if (!nests) return `the keys ${listOf(varying)} do not nest, and an agent files each message under one chain of keys`;
  if (sharedKeysOf(protocol).length === 0)
    return 'no key is shared by all actions, so an agent could not tell one enactment from another';
  return undefined;
}

function unmetRequirement({ requirements = [] }: Protocol, verification: Verification): string | undefined {
  for (const { line, text } of requirements) {
    const result = verification.requirements?.find((candidate) => candidate.line === line);
    if (result?.verdict === 'violated') return `the requirement "${text}" is violated`;
    if (result?.verdict !== 'holds' || result.stoppedBy) return `the requirement "${text}" is undecided`;
  }
  return undefined;
}
