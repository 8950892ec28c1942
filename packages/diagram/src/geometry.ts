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

export function overlaps(a: Box, b: Box, margin = 0): boolean {
  return contains({ ...a, width: a.width + b.width, height: a.height + b.height }, b, margin);
}

/** The outline, as a line that ends where it starts. */
export function cornersOf({ x, y, width, height }: Box): Point[] {
  const [left, right, top, bottom] = [x - width / 2, x + width / 2, y - height / 2, y + height / 2];
  const corners = [
    { x: left, y: top },
    { x: right, y: top },
    { x: right, y: bottom },
    { x: left, y: bottom },
  ];
  return [...corners, corners[0]];
}

/** Whether two lines of straight pieces cross. */
export function crosses(first: readonly Point[], second: readonly Point[]): boolean {
  const sideOf = (a: Point, b: Point, point: Point): number =>
    (b.x - a.x) * (point.y - a.y) - (b.y - a.y) * (point.x - a.x);
  const parts = (a: Point, b: Point, c: Point, d: Point): boolean => sideOf(a, b, c) * sideOf(a, b, d) < 0;
  for (let i = 1; i < first.length; i++) {
    for (let j = 1; j < second.length; j++) {
      const [a, b, c, d] = [first[i - 1], first[i], second[j - 1], second[j]];
      if (parts(a, b, c, d) && parts(c, d, a, b)) return true;
    }
  }
  return false;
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

/** SVG path data for a line through the points, with its corners rounded. */
export function roundedPath(points: readonly Point[], radius: number): string {
  const toward = (corner: Point, other: Point): Point =>
    between(corner, other, Math.min(0.5, radius / Math.hypot(other.x - corner.x, other.y - corner.y)));
  const corners = points.slice(1, -1).map((corner, index) => {
    const [before, after] = [toward(corner, points[index]), toward(corner, points[index + 2])];
    return `L${print(before)}Q${print(corner)} ${print(after)}`;
  });
  return `M${print(points[0])}${corners.join('')}L${print(points[points.length - 1])}`;
}

function print({ x, y }: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}
