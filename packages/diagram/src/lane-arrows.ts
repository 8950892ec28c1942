// The arrows between the cards of an enactment's lanes. None passes behind a card, or leaves the lanes.
import type { Point } from './geometry';

/** An action in its lane. Lanes are columns, and steps are rows. */
export interface Card {
  left: number;
  right: number;
  top: number;
  bottom: number;
  lane: number;
  /** The upper edge of its row. No card touches that line. */
  rowTop: number;
}

/** How far from the corner of a card an arrow leaves it. */
const INSET = 8;
/** Arrows that pass cards run beside them, on one of these tracks. Each is a share of the free margin. */
const TRACKS = [0.95, 0.7, 0.45];

/**
 * The corners of each arrow. `margin` is the free space on both sides of each card. An arrow runs down, then across,
 * and enters its target from the side. Within one lane it runs straight down, if nothing is in the way.
 */
export function routeLaneArrows(arrows: { from: Card; to: Card }[], cards: Card[], margin: number): Point[][] {
  const inUse: { from: Card; x: number; bottom: number }[] = [];
  const trackFor = (from: Card, to: Card, side: number): number => {
    const tracks = TRACKS.map((share) => edgeOf(from, side) + side * share * margin);
    const isFree = (x: number): boolean =>
      !inUse.some((use) => use.x === x && use.from !== from && use.from.top < to.bottom && from.top < use.bottom);
    const x = tracks.find(isFree) ?? tracks[0];
    inUse.push({ from, x, bottom: to.bottom });
    return x;
  };
  return arrows.map(({ from, to }) => {
    const side = to.lane > from.lane ? 1 : -1;
    const isLaneClear = !cards.some(
      (card) => card !== to && card.lane === from.lane && card.top > from.top && card.top < to.bottom,
    );
    if (isLaneClear && from.lane === to.lane)
      return [from.bottom, to.top].map((y) => ({ x: (to.left + to.right) / 2, y }));
    const x = isLaneClear ? edgeOf(from, side) - side * INSET : trackFor(from, to, side);
    const start = isLaneClear
      ? [{ x, y: from.bottom }]
      : [edgeOf(from, side), x].map((across) => ({ x: across, y: from.bottom - INSET }));
    return [...start, ...approach(x, from.lane, to, cards, margin)];
  });
}

/** From a vertical line at `x`, in or beside `lane`, into the side of the target. */
function approach(x: number, lane: number, to: Card, cards: Card[], margin: number): Point[] {
  const side = x < to.left ? -1 : 1;
  const end = { x: edgeOf(to, side), y: (to.top + to.bottom) / 2 };
  const isInTheWay = (card: Card): boolean =>
    (card.lane - lane) * (card.lane - to.lane) < 0 && card.rowTop === to.rowTop;
  if (!cards.some(isInTheWay)) return [{ x, y: end.y }, end];
  const beside = end.x + side * margin;
  return [{ x, y: to.rowTop }, { x: beside, y: to.rowTop }, { x: beside, y: end.y }, end];
}

/** The left edge for -1, and the right one for 1. */
function edgeOf(card: Card, side: number): number {
  return side < 0 ? card.left : card.right;
}
