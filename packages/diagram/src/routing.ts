// Lines that the layout does not make room for. Each is one curve, bent so as to cross few boxes and earlier lines.
import { alongCurve, between, type Box, contains, exitOf, type Point } from './geometry';

/** How far the control point may lie to either side of the straight line, in pixels. */
const BENDS = [0, ...[40, 70, 100, 135, 170, 210, 260, 320].flatMap((bend) => [bend, -bend])];
const SAMPLES = 24;
const CLEARANCE = 5;
/** Earlier lines are remembered by the squares of this size that they pass. */
const CELL = 10;
const COSTS = { box: 15, line: 1.5, outside: 1, perPixelOfBend: 0.02 };

export class CurveRouter {
  private readonly taken = new Set<string>();

  /** `width` is that of the picture so far. A curve can leave it, at a cost. */
  constructor(
    private readonly boxes: readonly Box[],
    private readonly width: number,
  ) {}

  /** Later curves keep away from this line. */
  avoid(points: readonly Point[]): void {
    for (const [index, end] of points.slice(1).entries())
      for (const share of [0, 0.25, 0.5, 0.75]) this.taken.add(cellOf(between(points[index], end, share)));
  }

  /** A start, a control point and an end. */
  route(from: Box, to: Box): Point[] {
    const reach = Math.abs(from.y - to.y) / 2 + Math.max(...BENDS) / 2 + from.height;
    const near = this.boxes.filter(
      (box) => box !== from && box !== to && Math.abs(box.y - between(from, to).y) < reach,
    );
    const candidates = BENDS.map((bend) => {
      const curve = curveOf(from, to, bend);
      const cost = samplesOf(curve).reduce((sum, point) => sum + this.costAt(point, near), 0);
      return { curve, cost: cost + Math.abs(bend) * COSTS.perPixelOfBend };
    });
    const { curve } = candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best));
    this.avoid(samplesOf(curve));
    return curve;
  }

  private costAt(point: Point, boxes: Box[]): number {
    if (boxes.some((box) => contains(box, point, CLEARANCE))) return COSTS.box;
    if (point.x < 0 || point.x > this.width || point.y < 0) return COSTS.outside;
    return this.taken.has(cellOf(point)) ? COSTS.line : 0;
  }
}

export function samplesOf(curve: readonly Point[]): Point[] {
  return Array.from({ length: SAMPLES }, (_, index) => alongCurve(curve, (index + 0.5) / SAMPLES));
}

function curveOf(from: Box, to: Box, bend: number): Point[] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const length = Math.hypot(dx, dy) || 1;
  const middle = between(from, to);
  const control = { x: middle.x - (bend * dy) / length, y: middle.y + (bend * dx) / length };
  if (bend !== 0) return [exitOf(from, control), control, exitOf(to, control)];
  const [start, end] = [exitOf(from, to), exitOf(to, from)];
  return [start, between(start, end), end];
}

function cellOf({ x, y }: Point): string {
  return `${Math.round(x / CELL)} ${Math.round(y / CELL)}`;
}
