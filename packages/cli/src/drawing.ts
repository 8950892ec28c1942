// The entry of a bundle of its own, so that the other commands start without the layout library.
import { type Failure, isFailure, type Overview } from '@langshaw/core';
import { layOut, protocolMermaid, protocolSvg } from '@langshaw/diagram';

export function draw(overview: Overview, format: 'svg' | 'mermaid'): string | Failure {
  if (format === 'mermaid') return protocolMermaid(overview);
  const layout = layOut(overview);
  return isFailure(layout) ? layout : protocolSvg(layout);
}
