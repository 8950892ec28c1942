// A hook for the zoom and the scroll position of the diagram. Neither changes by itself after the first drawing.
import type { Layout } from '@langshaw/diagram';
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';

export interface Viewport {
  /** For the element that scrolls, whose first child is the picture. */
  scroller: RefObject<HTMLDivElement | null>;
  zoom: number;
  /** Positive steps zoom in. */
  zoomBy: (steps: number) => void;
  fit: () => void;
}

const ZOOM = { min: 0.02, readable: 0.75, natural: 1.2, max: 3, step: 1.2 };
const SCROLLBAR = 16;

export function useViewport(
  layout: Layout | undefined,
  zoom: number | undefined,
  setZoom: (zoom: number) => void,
): Viewport {
  const scroller = useRef<HTMLDivElement>(null);
  const fitting = (): { across: number; whole: number } => {
    const { offsetWidth = 0, offsetHeight = 0 } = scroller.current ?? {};
    const { width = 1, height = 1 } = layout?.frame ?? {};
    const across = Math.min(ZOOM.natural, (offsetWidth - SCROLLBAR) / width);
    return { across, whole: Math.min(across, (offsetHeight - 4) / height) };
  };
  const change = (next: number): void => setZoom(Math.min(ZOOM.max, Math.max(ZOOM.min, next)));

  // The first drawing shows the whole protocol where it can still be read, and else its start.
  useLayoutEffect(() => {
    if (!layout || zoom !== undefined) return;
    const { across, whole } = fitting();
    change(whole >= ZOOM.readable ? whole : Math.max(ZOOM.readable, Math.min(1, across)));
  }, [layout, zoom]);

  // The action nearest to the middle of the view keeps its place through an edit or a zoom.
  const drawn = useRef<{ layout: Layout; zoom: number } | undefined>(undefined);
  const { scrollLeft = 0, scrollTop = 0, clientWidth = 0, clientHeight = 0 } = scroller.current ?? {};
  useLayoutEffect(() => {
    if (!layout || zoom === undefined || !scroller.current) return;
    const [before, now] = [drawn.current, { layout, zoom }];
    drawn.current = now;
    if (!before) {
      const { x = 0 } = layout.start ?? {};
      return scroller.current.scrollTo((x - layout.frame.left) * zoom - scroller.current.clientWidth / 2, 0);
    }
    const [oldPlaces, newPlaces] = [placesOf(before), placesOf(now)];
    const distance = ([x, y]: number[]): number =>
      Math.hypot(x - scrollLeft - clientWidth / 2, y - scrollTop - clientHeight / 2);
    const anchor = [...oldPlaces]
      .filter(([name]) => newPlaces.has(name))
      .sort(([, a], [, b]) => distance(a) - distance(b))
      .at(0);
    if (!anchor) return;
    const [name, [oldX, oldY]] = anchor;
    const [x, y] = newPlaces.get(name) ?? [oldX, oldY];
    scroller.current.scrollTo(scrollLeft + x - oldX, scrollTop + y - oldY);
  }, [layout, zoom]);

  return {
    scroller,
    zoom: zoom ?? 1,
    zoomBy: (steps) => change((zoom ?? 1) * ZOOM.step ** steps),
    fit: () => change(fitting().whole),
  };
}

/** The centre of each action, in pixels from the corner of the picture. */
function placesOf({ layout: { actions, frame }, zoom }: { layout: Layout; zoom: number }): Map<string, number[]> {
  return new Map(actions.map(({ name, box }) => [name, [(box.x - frame.left) * zoom, (box.y - frame.top) * zoom]]));
}
