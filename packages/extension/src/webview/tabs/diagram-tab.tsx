// The whole protocol as one picture, with its zoom, its legend and its exports.
import { type Failure, isFailure, type Overview } from '@langshaw/core';
import { type Layout, legendOf, LegendSample, protocolMermaid, protocolSvg } from '@langshaw/diagram';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { actionAt } from '../action-at';
import { host, listen } from '../host';
import { Canvas, type Selection, THEME } from '../parts/canvas';
import { Exports } from '../parts/exports';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { useViewport } from '../use-viewport';
import { useWaiting } from '../use-waiting';

export function DiagramTab({ state, update, report, version }: TabProps): JSX.Element {
  const unsafePairs = report.violations.flatMap(({ unsafePair }) => (unsafePair ? [unsafePair] : []));
  const { value: overview, problem } = useAnswer('overview', { unsafePairs }, version);
  const drawn = useLayout(overview);
  const layout = drawn && !isFailure(drawn) ? drawn : undefined;
  const viewport = useViewport(layout, state.zoom, (zoom) => update({ zoom }));

  const [selection, select] = useState<Selection>({});
  const actions = overview?.actions.map(({ name }) => name) ?? [];
  const ranges = useAnswer('locate', { actions }, version).value;
  const declarations = useRef({ actions, ranges });
  declarations.current = { actions, ranges };
  useEffect(
    () =>
      listen((message) => {
        if (message.type !== 'cursor') return;
        const { actions: names, ranges: places = [] } = declarations.current;
        select({ line: message.line + 1, action: names[actionAt(places, message)] });
      }),
    [],
  );

  if (!layout) return <p class="note late">{drawn && isFailure(drawn) ? drawn.problem : (problem ?? 'Drawing…')}</p>;
  const formats = { Mermaid: () => protocolMermaid(layout.overview), SVG: () => protocolSvg(layout) };
  return (
    <>
      <Canvas layout={layout} viewport={viewport} selection={selection} onSelect={select} />
      <ul class="legend" aria-label="Legend">
        {legendOf(layout).map(({ kind, meaning }) => (
          <li key={kind}>
            <svg width={30} height={18} viewBox="-15 -9 30 18" aria-hidden="true">
              <LegendSample kind={kind} palette={THEME} />
            </svg>
            {meaning}
          </li>
        ))}
      </ul>
      <div class="toolbar">
        <button aria-label="Zoom out" title="Zoom out (-)" onClick={() => viewport.zoomBy(-1)}>
          −
        </button>
        <button aria-label="Zoom in" title="Zoom in (+)" onClick={() => viewport.zoomBy(1)}>
          +
        </button>
        <button title="Show the whole protocol (0)" onClick={viewport.fit}>
          Fit
        </button>
        <span class="zoom faint">{Math.round(100 * viewport.zoom)}%</span>
        <span class="spacer" />
        <Exports subject="diagram" formats={formats} />
      </div>
    </>
  );
}

/** The last layout stays until the next one has come. */
function useLayout(overview: Overview | undefined): Layout | Failure | undefined {
  const [drawn, setDrawn] = useState<{ key?: string; layout?: Layout | Failure }>({});
  const key = JSON.stringify(overview);
  useEffect(() => {
    if (!overview) return undefined;
    host.postMessage({ type: 'layOut', overview });
    return listen((message) => message.type === 'layout' && setDrawn({ key, layout: message.layout }));
  }, [key]);
  useWaiting(drawn.layout !== undefined && overview !== undefined && drawn.key !== key);
  return drawn.layout;
}
