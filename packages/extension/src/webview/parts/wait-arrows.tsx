// An arrow to each action in the lanes from each action that it waited for. It lies behind the table, and measures it.
import type { Scene } from '@langshaw/core';
import { type Card, roundedPath, routeLaneArrows } from '@langshaw/diagram';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ArrowHead } from './arrow-head';

interface WaitArrow {
  step: number;
  path: string;
}

const CORNER_RADIUS = 8;

/** The arrows into `step` stand out. */
export function WaitArrows({ scene, step }: { scene: Scene; step: number }): JSX.Element {
  const svg = useRef<SVGSVGElement>(null);
  const [arrows, setArrows] = useState<WaitArrow[]>([]);
  useLayoutEffect(() => {
    const sheet = svg.current?.parentElement;
    if (!sheet) return undefined;
    const observer = new ResizeObserver(() => setArrows(measure(sheet, scene)));
    observer.observe(sheet);
    return () => observer.disconnect();
  }, [scene]);
  return (
    <svg class="waits" ref={svg} aria-hidden="true">
      <ArrowHead id="wait-head" size={6} />
      {arrows.map((arrow) => (
        <path
          key={arrow.path}
          class={arrow.step === step ? 'wait current' : 'wait'}
          d={arrow.path}
          marker-end="url(#wait-head)"
        />
      ))}
    </svg>
  );
}

function measure(sheet: HTMLElement, { steps }: Scene): WaitArrow[] {
  const origin = sheet.getBoundingClientRect();
  const cards = new Map<string | undefined, Card>();
  let margin = 0;
  for (const element of sheet.querySelectorAll<HTMLElement>('.action')) {
    const cell = element.closest('td') as HTMLTableCellElement;
    const { left, right, top, bottom } = element.getBoundingClientRect();
    margin ||= parseFloat(getComputedStyle(cell).paddingLeft);
    cards.set(element.dataset.label, {
      left: left - origin.x,
      right: right - origin.x,
      top: top - origin.y,
      bottom: bottom - origin.y,
      lane: cell.cellIndex,
      rowTop: cell.getBoundingClientRect().top - origin.y,
    });
  }
  const waits = steps.flatMap((performed, step) =>
    performed.flatMap(({ label, awaited }) =>
      awaited.flatMap((enabler) => {
        const [from, to] = [cards.get(enabler), cards.get(label)];
        return from && to ? [{ step, from, to }] : [];
      }),
    ),
  );
  const routes = routeLaneArrows(waits, [...cards.values()], margin);
  return waits.map(({ step }, index) => ({ step, path: roundedPath(routes[index], CORNER_RADIUS) }));
}
