// The entry of extras.js: what only some commands need. It is a bundle of its own, so that the others start sooner.
import { createRequire } from 'node:module';
import { type Failure, isFailure, messageOf, type Overview } from '@langshaw/core';
import { type Layout, layOut, protocolMermaid, protocolSvg, type RunDot } from '@langshaw/diagram';
import { type Dossier, reportPage } from '@langshaw/review';

export { generateAgents, planUpdate } from '@langshaw/agents';
export { mermaidWarning, tableauDot } from '@langshaw/diagram';
export { watch as watchFiles } from 'chokidar';
export { glob } from 'tinyglobby';
export { default as DIAGNOSTICS_MANUAL } from '../../../docs/diagnostics.md?raw';

/** Graphviz is a bundle of its own, beside this one. */
export const runDot: RunDot = (...given) =>
  (createRequire(__filename)('./graphviz.js') as { runDot: RunDot }).runDot(...given);

export async function draw(overview: Overview, format: 'svg' | 'mermaid'): Promise<string | Failure> {
  if (format === 'mermaid') return protocolMermaid(overview);
  const layout = await layoutOf(overview);
  return isFailure(layout) ? layout : protocolSvg(layout);
}

export async function drawPage(dossier: Dossier): Promise<string> {
  return reportPage(dossier, dossier.overview && (await layoutOf(dossier.overview)));
}

function layoutOf(overview: Overview): Promise<Layout | Failure> {
  return layOut(overview, runDot).catch((error) => ({
    problem: `The diagram cannot be laid out: ${messageOf(error)}.`,
  }));
}
