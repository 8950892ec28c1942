// Lines that the layout does not make room for. Each is one curve, bent so as to cross few boxes and earlier lines.
// A conflict whose curve would still cut across the graph becomes two short stubs, each tagged with the other's name.
import { alongCurve, between, type Box, contains, cornersOf, crosses, exitOf, overlaps, type Point } from './geometry';

/** One piece of a drawn conflict: a start, a control point and an end. */
export interface Stroke {
  points: Point[];
  /** Where a stub ends, with the name of the action that it stands for. */
  tag?: Tag;
}

export type Tag = Box & { text: string };

/** An action, and the tag that would stand for it at the far end of a conflict. */
export interface End {
  box: Box;
  tag: Omit<Tag, keyof Point>;
}

/** How far the control point may lie to either side of the straight line, in pixels. */
const BENDS = [0, ...[40, 70, 100, 135, 170, 210, 260, 320].flatMap((bend) => [bend, -bend])];
const SAMPLES = 24;
const CLEARANCE = 5;
/** Earlier lines are remembered by the squares of this size that they pass. */
const CELL = 10;
const COSTS = { box: 15, line: 1.5, outside: 1, perPixelOfBend: 0.02 };
const STUB_LENGTH = 24;
/** The places tried for a tag, as directions from its action. */
const SIDES = [0, -1, 1].flatMap((y) => (y === 0 ? [-1, 1] : [-1, 1, 0]).map((x) => ({ x, y })));

export class CurveRouter {
  private readonly cells = new Set<string>();
  private readonly lines: (readonly Point[])[] = [];

  /** `width` is that of the picture so far. A curve can leave it, at a cost. */
  constructor(
    private readonly boxes: Box[],
    private readonly width: number,
  ) {}

  /** Later curves keep away from this line. */
  avoid(points: readonly Point[]): void {
    this.lines.push(points);
    for (const [index, end] of points.slice(1).entries())
      for (const share of [0, 0.25, 0.5, 0.75]) this.cells.add(cellOf(between(points[index], end, share)));
  }

  /** A start, a control point and an end. */
  route(from: Box, to: Box): Point[] {
    const curve = this.bestCurve(from, to);
    this.avoid(samplesOf(curve));
    return curve;
  }

  /** One curve. Or two stubs, where the curve would cut across the graph and both tags have room. */
  routeConflict(from: End, to: End): Stroke[] {
    const curve = this.bestCurve(from.box, to.box);
    const strokes = (this.cutsAcross(curve, [from.box, to.box]) && this.stubsOf(from, to)) || [{ points: curve }];
    for (const { points, tag } of strokes) {
      this.avoid(samplesOf(points));
      if (tag) this.boxes.push(tag);
    }
    return strokes;
  }

  private bestCurve(from: Box, to: Box): Point[] {
    const reach = Math.abs(from.y - to.y) / 2 + Math.max(...BENDS) / 2 + from.height;
    const near = this.boxes.filter(
      (box) => box !== from && box !== to && Math.abs(box.y - between(from, to).y) < reach,
    );
    const candidates = BENDS.map((bend) => {
      const curve = curveOf(from, to, bend);
      const cost = samplesOf(curve).reduce((sum, point) => sum + this.costAt(point, near), 0);
      return { curve, cost: cost + Math.abs(bend) * COSTS.perPixelOfBend };
    });
    return candidates.reduce((best, candidate) => (candidate.cost < best.cost ? candidate : best)).curve;
  }

  private costAt(point: Point, boxes: Box[]): number {
    if (boxes.some((box) => contains(box, point, CLEARANCE))) return COSTS.box;
    if (point.x < 0 || point.x > this.width || point.y < 0) return COSTS.outside;
    return this.cells.has(cellOf(point)) ? COSTS.line : 0;
  }

  /** To cross one line is still easy to follow. */
  private cutsAcross(curve: Point[], ends: Box[]): boolean {
    const path = samplesOf(curve);
    const hitsBox = this.boxes.some((box) => !ends.includes(box) && path.some((point) => contains(box, point)));
    return hitsBox || this.lines.filter((line) => crosses(path, line)).length > 1;
  }

  /** Both run the way of the conflict: from the first action to a tag, and from a tag to the second. */
  private stubsOf(from: End, to: End): Stroke[] | undefined {
    const first = this.stubAt(from.box, to, []);
    const second = first?.tag && this.stubAt(to.box, from, [first.tag]);
    return first && second && [first, { ...second, points: second.points.toReversed() }];
  }

  /** On a free side of the box, which faces the other end if it can. */
  private stubAt(box: Box, other: End, alsoTaken: Box[]): Stroke | undefined {
    const distanceOf = ({ x, y }: Point): number => Math.hypot(x - other.box.x, y - other.box.y);
    const tags = SIDES.map(({ x, y }) => ({
      ...other.tag,
      x: box.x + x * ((box.width + other.tag.width) / 2 + (y === 0 ? STUB_LENGTH : 0)),
      y: box.y + y * ((box.height + other.tag.height) / 2 + (x === 0 ? STUB_LENGTH : STUB_LENGTH / 2)),
    }));
    const stubs = tags
      .sort((a, b) => distanceOf(a) - distanceOf(b))
      .map((tag) => ({ tag, points: curveOf(box, tag, 0) }));
    return stubs.find(
      ({ tag, points }) =>
        ![...this.boxes, ...alsoTaken].some((taken) => overlaps(taken, tag, CLEARANCE / 2)) &&
        !this.lines.some((line) => crosses(cornersOf(tag), line) || crosses(points, line)),
    );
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
