// The head of an arrow in an SVG. A line refers to it by `id`, which is its class too.
import type { JSX } from 'preact';

export function ArrowHead({ id, size }: { id: string; size: number }): JSX.Element {
  const box = { markerWidth: size, markerHeight: size, refX: size, refY: size / 2 };
  return (
    <marker id={id} class={id} markerUnits="userSpaceOnUse" orient="auto" {...box}>
      <path d={`M0 0L${size} ${size / 2}L0 ${size}z`} />
    </marker>
  );
}
