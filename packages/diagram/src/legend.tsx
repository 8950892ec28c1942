// What each line and shape of a picture means.
import { countOf } from '@langshaw/core';
import type { JSX } from 'preact';
import type { Layout } from './layout';
import type { Palette } from './palette';
import { ActionOutline, JunctionShape, Line, type LineKind, ScopeOutline } from './shapes';

type Kind = LineKind | 'opens' | 'or' | 'each' | 'what' | 'optional' | 'scope';

const MEANINGS: Record<Kind, string> = {
  opens: 'can open',
  enables: 'enables',
  'in-vain': 'never happens',
  or: 'any one',
  each: 'for all bindings',
  what: 'meets what',
  optional: 'optional',
  scope: 'inner key',
  nono: 'nono',
  unsafe: 'unsafe nono',
  nogo: 'nogo',
  dominance: 'dominates',
};

/** Where a limit has ended the search, the lines show only what the text allows. */
const UNCERTAIN: Partial<Record<Kind, string>> = { enables: 'may enable', dominance: 'may dominate' };

/** Only what the picture has. */
export function legendOf({ start, overview, scopes }: Layout): { kind: Kind; meaning: string }[] {
  const shapes: Partial<Record<Kind, boolean>> = {
    opens: start !== undefined,
    enables: overview.arrows.some(({ isInVain }) => !isInVain),
    'in-vain': overview.arrows.some(({ isInVain }) => isInVain),
    or: overview.junctions.some(({ kind }) => kind === 'or'),
    each: overview.junctions.some(({ kind }) => kind === 'each'),
    what: overview.actions.some(({ meetsWhat }) => meetsWhat),
    optional: overview.actions.some(({ isOptional }) => isOptional),
    scope: scopes.length > 0,
  };
  const bounded =
    overview.bindings === undefined ? {} : { scope: `inner key, tried with ${countOf(overview.bindings, 'binding')}` };
  const meanings = { ...MEANINGS, ...(overview.isExact ? {} : UNCERTAIN), ...bounded };
  const isShown = (kind: Kind): boolean => shapes[kind] ?? overview.conflicts.some((line) => line.kind === kind);
  return (Object.keys(MEANINGS) as Kind[]).filter(isShown).map((kind) => ({ kind, meaning: meanings[kind] }));
}

/** It fills 30 by 18 pixels around the origin. */
export function LegendSample({ kind, palette }: { kind: Kind; palette: Palette }): JSX.Element {
  const points = [-14, -5, 5, 14].map((x) => ({ x, y: 0 }));
  const size = { width: 26, height: 14 };
  if (kind === 'or' || kind === 'each')
    return <JunctionShape size={{ width: 30, height: 17 }} kind={kind} palette={palette} />;
  if (kind === 'what') return <ActionOutline size={size} palette={palette} meetsWhat />;
  if (kind === 'optional') return <ActionOutline size={size} palette={palette} meetsWhat={false} isOptional />;
  if (kind === 'scope') return <ScopeOutline size={size} palette={palette} />;
  if (kind !== 'opens') return <Line kind={kind} points={points} palette={palette} />;
  return (
    <>
      <Line kind="enables" points={points} palette={palette} />
      <circle cx={-10} r={4} fill={palette.ink} />
    </>
  );
}
