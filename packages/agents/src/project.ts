// The files of a Python project that enacts a protocol on the `bspl` adapter.
import {
  type Compiled,
  type Failure,
  keyStructureOf,
  listOf,
  type Protocol,
  isFailure,
  type Results,
  type Verification,
} from '@langshaw/core';
import { designOf, sharedKeysOf } from './design';
import { FIXED_FILES } from './fixed-files';
import { DESIGN_FILE, markedFile, type Project } from './project-files';
import { roleFile, testFile } from './python-files';
import { readme } from './readme';

/**
 * Refuses BSPL that is not guaranteed, a requirement that is not known to hold, and keys that the adapter cannot enact.
 * The results are those of a job that `wantsBspl`.
 */
export function generateAgents(
  protocol: Protocol,
  { verification, compilation: compiled }: Results,
): Project | Failure {
  if (!verification || !compiled) return { problem: 'Cannot generate agents: the source has errors.' };
  if (isFailure(compiled)) return compiled;
  const problem = obstacleTo(protocol, compiled) ?? unmetRequirement(protocol, verification);
  if (problem) return { problem: `Cannot generate agents: ${problem}.` };
  const design = designOf(protocol, compiled);
  return {
    design,
    ours: [
      { path: 'README.md', text: readme(design, compiled.schemas) },
      { path: 'protocol.bspl', text: compiled.text },
      { path: DESIGN_FILE, text: `${JSON.stringify(design, undefined, 2)}\n` },
      ...Object.entries(FIXED_FILES).map(([path, text]) => markedFile(path, text)),
    ],
    roleFiles: design.roles.map((role) => ({
      path: `roles/${role.module}.py`,
      text: roleFile(design, role, compiled.schemas),
    })),
    test: testFile(design, compiled.schemas),
  };
}

function obstacleTo(protocol: Protocol, { flaw, assurance, reason }: Compiled): string | undefined {
  if (flaw !== undefined || assurance === 'not-guaranteed') return flaw ?? reason;
  const { nests, varying } = keyStructureOf(protocol);
  if (!nests)
    return `the keys ${listOf(varying)} do not nest, and the bspl adapter files each message under one chain of keys`;
  if (sharedKeysOf(protocol).length === 0)
    return 'no key is shared by all actions, so the bspl adapter could not tell one enactment from another';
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
