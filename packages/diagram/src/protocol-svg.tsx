// A protocol as a picture that stands alone: by default on white, with its name above and its legend below.
import { clip } from '@langshaw/core';
import { renderToString } from 'preact-render-to-string';
import type { Layout } from './layout';
import { legendOf, LegendSample } from './legend';
import { ON_WHITE } from './palette';
import { Picture } from './picture';
import { translation } from './shapes';
import { forXml, textWidth } from './text';

const [HEADING, MARGIN, MIN_WIDTH] = [36, 12, 400];
const ENTRY = { width: 125, height: 22 };

export function protocolSvg(layout: Layout, palette = ON_WHITE): string {
  const { frame } = layout;
  const title = forXml(clip(layout.overview.name));
  const width = Math.max(MIN_WIDTH, frame.width, textWidth(title, 16) + 2 * MARGIN);
  const legend = legendOf(layout);
  const columns = Math.floor((width - MARGIN) / ENTRY.width);
  const legendTop = HEADING + frame.height + MARGIN;
  const height = legendTop + Math.ceil(legend.length / columns) * ENTRY.height;
  const placeOfEntry = (index: number): string =>
    translation({
      x: MARGIN + 15 + (index % columns) * ENTRY.width,
      y: legendTop + Math.floor(index / columns) * ENTRY.height,
    });
  const picture = (
    <svg
      xmlns="http://www.w3.org/2000/svg"
      width={width}
      height={height}
      viewBox={`0 0 ${width} ${height}`}
      font-family="sans-serif"
      fill={palette.ink}
    >
      <title>{title}</title>
      <rect width={width} height={height} fill={palette.paper} />
      <text x={MARGIN} y={24} font-size={16} font-weight="bold">
        {title}
      </text>
      <g transform={translation({ x: (width - frame.width) / 2 - frame.left, y: HEADING - frame.top })}>
        <Picture layout={layout} palette={palette} />
      </g>
      {legend.map(({ kind, meaning }, index) => (
        <g key={kind} transform={placeOfEntry(index)}>
          <LegendSample kind={kind} palette={palette} />
          <text x={20} y={4} font-size={11}>
            {meaning}
          </text>
        </g>
      ))}
    </svg>
  );
  // Preact writes HTML, where text may hold "]]>". In XML it may not.
  return `${renderToString(picture).replaceAll(']]>', ']]&gt;')}\n`;
}
