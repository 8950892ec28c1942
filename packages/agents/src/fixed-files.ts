// The files that are the same in every project. The bundler reads them from ../python, and the build packs the wheel.
import natsSetup from '../python/project/nats_setup.py?raw';
import plumbing from '../python/project/plumbing/__init__.py?raw';
import launch from '../python/project/plumbing/launch.py?raw';
import role from '../python/project/plumbing/role.py?raw';
import testing from '../python/project/plumbing/testing.py?raw';
import run from '../python/project/run.py?raw';
import simulate from '../python/project/simulate.py?raw';
import { WHEEL } from './generated/wheel';
import { markedFile, type ProjectFile } from './project-files';

const REQUIREMENTS = `# Agents on UDP need nothing installed. This adds NATS and --http, and lets an editor or a type checker see the runtime.
--find-links plumbing
langshaw-agents[nats,http]==${WHEEL.version}
`;

export const WHEEL_PATH = `plumbing/${WHEEL.name}`;

export function isWheel(name: string): boolean {
  return /^langshaw_agents-.*\.whl$/.test(name);
}

export function wheelBytes(): Uint8Array {
  return Uint8Array.from(atob(WHEEL.base64), (character) => character.charCodeAt(0));
}

export function fixedFiles(): ProjectFile[] {
  const texts = {
    'requirements.txt': REQUIREMENTS,
    'run.py': run,
    'simulate.py': simulate,
    'nats_setup.py': natsSetup,
    'plumbing/__init__.py': plumbing,
    'plumbing/launch.py': launch,
    'plumbing/role.py': role,
    'plumbing/testing.py': testing,
  };
  return Object.entries(texts).map(([path, text]) => markedFile(path, text));
}
