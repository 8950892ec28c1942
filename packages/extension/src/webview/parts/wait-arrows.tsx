// An arrow to each action in the lanes from each action that it waited for. It lies behind the table, and measures it.
import type { Scene } from '@langshaw/core';
import type { JSX } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { ArrowHead } from './arrow-head';

interface WaitArrow {
  step: number;
  path: string;
}

/** How far an arrow swings out to pass the actions of its own lane. */
const SWING = 14;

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
      <ArrowHead id="wait-head" size={7} />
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
  const cards = new Map<string | undefined, DOMRect>();
  for (const card of sheet.querySelectorAll<HTMLElement>('.action')) {
    const { x, y, width, height } = card.getBoundingClientRect();
    cards.set(card.dataset.label, new DOMRect(x - origin.x, y - origin.y, width, height));
  }
  return steps.flatMap((performed, step) =>
    performed.flatMap(({ label, awaited }) =>
      awaited.flatMap((enabler) => {
        const [from, to] = [cards.get(enabler), cards.get(label)];
        return from && to ? [{ step, path: pathBetween(from, to, [...cards.values()]) }] : [];
      }),
    ),
  );
}

function pathBetween(from: DOMRect, to: DOMRect, cards: DOMRect[]): string {
  const middle = ({ x, width }: DOMRect): number => x + width / 2;
  const level = ({ y, height }: DOMRect): number => y + height / 2;
  const isInLane = (card: DOMRect): boolean => card.left < middle(to) && middle(to) < card.right;
  if (isInLane(from)) {
    const isClear = !cards.some((card) => isInLane(card) && card.top > from.top && card.top < to.top);
    if (isClear) return `M${middle(to)} ${from.bottom}V${to.top}`;
    const outside = from.left - SWING;
    return `M${from.left} ${level(from)}C${outside} ${level(from)} ${outside} ${level(to)} ${to.left} ${level(to)}`;
  }
  // It leaves by the corner that faces the target, runs down between the lanes, and enters from the side.
  const direction = Math.sign(to.x - from.x);
  const [start, end] = direction > 0 ? [from.right - SWING, to.left] : [from.left + SWING, to.right];
  const turn = start + direction * Math.min(SWING, Math.abs(end - start) - SWING);
  return `M${start} ${from.bottom}Q${turn} ${level(to)} ${end} ${level(to)}`;
}
