// Points, boxes and the lines between them. The y axis runs down.

export interface Point {
  x: number;
  y: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Point {
  width: number;
  height: number;
}

export function contains({ x, y, width, height }: Box, point: Point, margin = 0): boolean {
  return Math.abs(point.x - x) <= width / 2 + margin && Math.abs(point.y - y) <= height / 2 + margin;
}

/** Where the line from the centre of a box toward a point leaves the box. */
export function exitOf(box: Box, toward: Point): Point {
  const [dx, dy] = [toward.x - box.x, toward.y - box.y];
  const share = Math.min(box.width / 2 / Math.abs(dx), box.height / 2 / Math.abs(dy), 1);
  return { x: box.x + share * dx, y: box.y + share * dy };
}

export function between(a: Point, b: Point, share = 0.5): Point {
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
}

/** SVG path data for a line from the first point to the last, which bends toward the others. */
export function smoothPath(points: readonly Point[]): string {
  const print = ({ x, y }: Point): string => `${x.toFixed(1)} ${y.toFixed(1)}`;
  if (points.length === 2) return `M${print(points[0])}L${print(points[1])}`;
  const bends = points.slice(1, -1).map((control, index) => {
    const next = points[index + 2];
    return `Q${print(control)} ${print(index + 3 === points.length ? next : between(control, next))}`;
  });
  return `M${print(points[0])}${bends.join('')}`;
}

/** The point at a share of the way along the curve that `smoothPath` gives for three points. */
export function alongCurve([start, control, end]: readonly Point[], share: number): Point {
  return between(between(start, control, share), between(control, end, share), share);
}
