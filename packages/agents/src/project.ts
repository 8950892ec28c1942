// The files of a Python project that enacts a protocol on the `bspl` adapter.
import { type Compiled, type Failure, GENERATED_MARK, keyStructureOf, listOf, type Protocol } from '@langshaw/core';
import { type Design, designOf, sharedKeysOf } from './design';
import { actionsFile, roleFile } from './python-files';
import { readme } from './readme';
import init from '../python/plumbing/__init__.py?raw';
import agent from '../python/plumbing/agent.py?raw';
import command from '../python/plumbing/command.py?raw';
import design from '../python/plumbing/design.py?raw';
import enactment from '../python/plumbing/enactment.py?raw';
import knowledge from '../python/plumbing/knowledge.py?raw';
import link from '../python/plumbing/link.py?raw';
import role from '../python/plumbing/role.py?raw';
import simulation from '../python/plumbing/simulation.py?raw';
import requirements from '../python/requirements.txt?raw';
import run from '../python/run.py?raw';
import simulate from '../python/simulate.py?raw';

export interface Project {
  design: Design;
  /** Rewritten each time. Each has the mark of a generated file near its top. */
  ours: ProjectFile[];
  /** Written once, and then the user's. In the order of `design.roles`. */
  roleFiles: ProjectFile[];
}

export interface ProjectFile {
  /** From the project's folder, with slashes. */
  path: string;
  text: string;
}

export const DESIGN_FILE = 'protocol.json';

/** Refuses BSPL that is not guaranteed, and keys that the adapter cannot enact. */
export function generateAgents(protocol: Protocol, compiled: Compiled): Project | Failure {
  const problem = obstacleTo(protocol, compiled);
  if (problem) return { problem: `Cannot generate agents: ${problem}.` };
  const described = designOf(protocol, compiled);
  const withHashComments = {
    'requirements.txt': requirements,
    'run.py': run,
    'simulate.py': simulate,
    'actions.py': actionsFile(described),
    'plumbing/__init__.py': init,
    'plumbing/agent.py': agent,
    'plumbing/command.py': command,
    'plumbing/design.py': design,
    'plumbing/enactment.py': enactment,
    'plumbing/knowledge.py': knowledge,
    'plumbing/link.py': link,
    'plumbing/role.py': role,
    'plumbing/simulation.py': simulation,
    // A regular package, so that no installed one of this name is found first.
    'roles/__init__.py': '',
  };
  const mark = `# ${GENERATED_MARK}. Generating again replaces this file.\n`;
  return {
    design: described,
    ours: [
      { path: 'README.md', text: readme(described, compiled.schemas) },
      { path: 'protocol.bspl', text: compiled.text },
      { path: DESIGN_FILE, text: `${JSON.stringify(described, undefined, 2)}\n` },
      ...Object.entries(withHashComments).map(([path, text]) => ({ path, text: mark + text })),
    ],
    roleFiles: described.roles.map((part) => ({
      path: `roles/${part.module}.py`,
      text: roleFile(described, part, compiled.schemas),
    })),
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
