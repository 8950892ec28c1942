// The benchmark. docs/figures.md has the figures that a user needs.
import { readFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { agents, parties } from './agents';
import { audits } from './audit';
import { denseFamily } from './dense';
import {
  comparison,
  compiler,
  diagram,
  eachAndOne,
  growth,
  hardFamily,
  optionalActions,
  printMemory,
  threeKeys,
  verifier,
} from './engine';
import { features } from './features';
import { paper } from './paper';
import { parser } from './parser';
import { coldStart, latency, requirementLatency, serverMemory } from './processes';

const PARTS: Record<string, () => void | Promise<void>> = {
  parser,
  verifier,
  growth,
  optional: optionalActions,
  dense: denseFamily,
  hard: hardFamily,
  compiler,
  keys: threeKeys,
  each: eachAndOne,
  diff: comparison,
  diagram,
  agents,
  features,
  parties,
  audit: audits,
  latency,
  requirements: requirementLatency,
  memory: serverMemory,
  start: coldStart,
};

async function main(names: string[]): Promise<void> {
  if (names[0] === '--memory') return printMemory(readFileSync(0, 'utf8'));
  if (names[0] === 'paper')
    return names[1] ? paper(names[1]) : console.error("Name the folder of the authors' samples.");
  const unknown = names.find((name) => !(name in PARTS));
  if (unknown) return console.error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(', ')}.`);
  console.log(`Node ${process.version} on ${process.platform}, ${cpus().length} cores of ${cpus()[0].model}`);
  for (const name of names.length > 0 ? names : Object.keys(PARTS)) await PARTS[name]();
}

void main(process.argv.slice(2));
