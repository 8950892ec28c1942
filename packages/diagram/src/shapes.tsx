// The lines and outlines that a picture and its legend share. No kind differs from another by its colour alone.
import type { Conflict } from '@langshaw/core';
import type { JSX } from 'preact';
import { type Box, middleOf, type Point, samplesOf, type Size, splinePath } from './geometry';
import type { Palette } from './palette';

export type LineKind = Conflict['kind'] | 'enables' | 'in-vain';

interface LineStyle {
  colour: keyof Omit<Palette, 'roles'>;
  width: number;
  dashes?: string;
  /** Path data for the end, which lies at the origin and points to the right. */
  head?: string;
  /** Path data for the middle. */
  mark?: string;
}

const CROSS = 'M-3.5 -3.5L3.5 3.5M-3.5 3.5L3.5 -3.5';
const LINE_STYLES: Record<LineKind, LineStyle> = {
  enables: { colour: 'faint', width: 1.1, head: 'M-1 0L-6.5 -2.8V2.8z' },
  'in-vain': { colour: 'edge', width: 1.1, dashes: '3 3', head: 'M-1 0L-6.5 -2.8V2.8z' },
  nono: { colour: 'caution', width: 1.4, dashes: '5 3', mark: CROSS },
  unsafe: { colour: 'bad', width: 2.6, mark: CROSS },
  nogo: { colour: 'caution', width: 1.4, dashes: '9 3 2 3', head: 'M-3 -6V6H-4.5V-6z' },
  dominance: { colour: 'dominance', width: 1.6, dashes: '1.5 3', head: 'M-1 0L-7 -4L-1 0L-7 4z' },
};

/** `points` are those of a cubic Bézier spline. */
export function Line({ kind, points, palette }: { kind: LineKind; points: Point[]; palette: Palette }): JSX.Element {
  const { colour, width, dashes, head, mark } = LINE_STYLES[kind];
  const samples = samplesOf(points);
  const [before, end] = samples.slice(-2);
  const degrees = (Math.atan2(end.y - before.y, end.x - before.x) * 180) / Math.PI;
  const middle = mark && translation(middleOf(samples));
  return (
    <g stroke={palette[colour]} stroke-width={width} stroke-linejoin="round" fill="none">
      <path d={splinePath(points)} stroke-dasharray={dashes} />
      {head && <path d={head} fill={palette[colour]} transform={`${translation(end)} rotate(${degrees.toFixed(0)})`} />}
      {middle && <circle r={6} fill={palette.paper} stroke="none" transform={middle} />}
      {middle && <path d={mark} stroke-width={Math.max(width, 1.8)} transform={middle} />}
    </g>
  );
}

interface OutlineProps {
  /** Drawn around the origin. */
  size: Size;
  palette: Palette;
}

export function ActionOutline({
  size,
  palette,
  meetsWhat,
  isUnsafe = false,
  isOptional = false,
}: OutlineProps & { meetsWhat: boolean; isUnsafe?: boolean; isOptional?: boolean }): JSX.Element {
  const plain = isOptional ? palette.ink : palette.edge;
  const stroke = isUnsafe ? palette.bad : meetsWhat ? palette.good : plain;
  const dashes = isOptional ? '4 3' : undefined;
  return (
    <>
      <rect
        {...around(size)}
        rx={4}
        fill={palette.card}
        stroke={stroke}
        stroke-width={isUnsafe ? 2 : 1}
        stroke-dasharray={dashes}
      />
      {meetsWhat && (
        <rect
          {...around(size, -2.5)}
          rx={2}
          fill="none"
          stroke={palette.good}
          stroke-width={1.2}
          stroke-dasharray={dashes}
        />
      )}
    </>
  );
}

export function ScopeOutline({ size, palette }: OutlineProps): JSX.Element {
  return <rect {...around(size)} rx={8} fill={palette.faint} fill-opacity={0.08} stroke={palette.edge} />;
}

export function JunctionShape({
  size: { width, height },
  palette,
  kind,
}: OutlineProps & { kind: string }): JSX.Element {
  const diamond = `M${-width / 2} 0L0 ${-height / 2}L${width / 2} 0L0 ${height / 2}z`;
  return (
    <>
      <path d={diamond} fill={palette.paper} stroke={palette.faint} />
      <text y={3} font-size={10} text-anchor="middle" fill={palette.ink}>
        {kind}
      </text>
    </>
  );
}

/** The attributes of a rectangle around the origin. */
export function around({ width, height }: OutlineProps['size'], margin = 0): Box {
  return { x: -width / 2 - margin, y: -height / 2 - margin, width: width + 2 * margin, height: height + 2 * margin };
}

export function translation({ x, y }: Point): string {
  return `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
}
