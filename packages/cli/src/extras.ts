// The entry of extras.js: what only some commands need. It is a bundle of its own, so that the others start sooner.
import { createRequire } from 'node:module';
import { type Failure, isFailure, type Overview } from '@langshaw/core';
import { layOut, protocolMermaid, protocolSvg, type RunDot } from '@langshaw/diagram';

export { generateAgents, planUpdate } from '@langshaw/agents';
export { mermaidWarning } from '@langshaw/diagram';
export { watch as watchFiles } from 'chokidar';
export { glob } from 'tinyglobby';
export { default as DIAGNOSTICS_MANUAL } from '../../../docs/diagnostics.md?raw';

/** Graphviz is a bundle of its own, beside this one. */
const runDot: RunDot = (dot) => (createRequire(__filename)('./graphviz.js') as { runDot: RunDot }).runDot(dot);

export async function draw(overview: Overview, format: 'svg' | 'mermaid'): Promise<string | Failure> {
  if (format === 'mermaid') return protocolMermaid(overview);
  const layout = await layOut(overview, runDot);
  return isFailure(layout) ? layout : protocolSvg(layout);
}
