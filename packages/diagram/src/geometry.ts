// Points, boxes and the lines between them. The y axis runs down.

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** `x` and `y` are its centre. */
export interface Box extends Point, Size {}

export function contains({ x, y, width, height }: Box, point: Point): boolean {
  return Math.abs(point.x - x) < width / 2 && Math.abs(point.y - y) < height / 2;
}

function between(a: Point, b: Point, share = 0.5): Point {
  return { x: a.x + share * (b.x - a.x), y: a.y + share * (b.y - a.y) };
}

/** SVG path data for a cubic Bézier spline: a start, and then two control points and an end for each piece. */
export function splinePath([start, ...rest]: readonly Point[]): string {
  return `M${print(start)}C${rest.map(print).join(' ')}`;
}

/** Points along such a spline, from its start to its end. */
export function samplesOf(spline: readonly Point[], perPiece = 12): Point[] {
  const at = (points: readonly Point[], share: number): Point =>
    points.length === 1
      ? points[0]
      : at(
          points.slice(1).map((point, index) => between(points[index], point, share)),
          share,
        );
  const samples = [spline[0]];
  for (let first = 0; first + 3 < spline.length; first += 3) {
    for (let step = 1; step <= perPiece; step++) samples.push(at(spline.slice(first, first + 4), step / perPiece));
  }
  return samples;
}

/** The point halfway along a line of straight pieces. */
export function middleOf(points: readonly Point[]): Point {
  const lengths = points.slice(1).map(({ x, y }, index) => Math.hypot(x - points[index].x, y - points[index].y));
  let left = lengths.reduce((sum, length) => sum + length, 0) / 2;
  for (const [index, length] of lengths.entries()) {
    if (left < length) return between(points[index], points[index + 1], left / length);
    left -= length;
  }
  return points[0];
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
