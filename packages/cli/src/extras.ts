// The entry of extras.js: what only some commands need. It is a bundle of its own, so that the others start sooner.
import { type Failure, isFailure, type Overview } from '@langshaw/core';
import { layOut, protocolMermaid, protocolSvg } from '@langshaw/diagram';

export { generateAgents, planUpdate } from '@langshaw/agents';
export { mermaidWarning } from '@langshaw/diagram';
export { watch as watchFiles } from 'chokidar';
export { glob } from 'tinyglobby';
export { default as DIAGNOSTICS_MANUAL } from '../../../docs/diagnostics.md?raw';

export function draw(overview: Overview, format: 'svg' | 'mermaid'): string | Failure {
  if (format === 'mermaid') return protocolMermaid(overview);
  const layout = layOut(overview);
  return isFailure(layout) ? layout : protocolSvg(layout);
}
