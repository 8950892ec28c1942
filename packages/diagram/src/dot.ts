// A graph of sized boxes in the DOT language, and the places that Graphviz gives them. No text of the user's goes there.
import { groupBy, stronglyConnectedComponents } from '@langshaw/core';
import { type Box, contains, type Point, samplesOf, type Size } from './geometry';

/** What runs Graphviz. Each host has its own way to load it. */
export type RunDot = (dot: string, format?: 'json' | 'svg') => Promise<string>;

export interface Graph {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** The room for the label of a cluster. */
  clusterLabelOf: (cluster: string[]) => Size;
}

export interface GraphNode extends Size {
  shape: 'box' | 'diamond' | 'circle';
  /** The clusters around it, outer ones first. */
  cluster: string[];
}

export interface GraphEdge {
  /** Indexes into the nodes. */
  from: number;
  to: number;
  /** It puts its target in a lower row. Any other edge may lead up, down or along a row. */
  leadsDown: boolean;
  label?: Size;
}

/** In the order of the graph's own lists. The y axis runs down from 0. */
export interface Placement extends Size {
  nodes: Box[];
  /** `points` are those of a cubic Bézier spline. */
  edges: { points: Point[]; label?: Point }[];
  /** Outer ones first. */
  clusters: { path: string[]; box: Box; label: Point }[];
}

/** The part of Graphviz's JSON that we read. Its y axis runs up. */
interface Output {
  bb: string;
  objects?: { name: string; pos?: string; bb?: string; lp?: string }[];
  edges?: { id: string; pos?: string; lp?: string }[];
}

const POINTS_PER_INCH = 72;
/** Lines keep this far from each node, so that one that passes is not taken for one that ends there. */
const CLEARANCE = 2.5;
const SAMPLES_PER_PIECE = 30;
const SPACING = 'nodesep=0.4; ranksep=0.32';
/** Past this many edges, Graphviz makes fewer passes to reduce crossings and to straighten lines. */
const MANY_EDGES = 200;
const QUICK = 'mclimit=0.3; nslimit=2; searchsize=10';

/** How one edge is put to Graphviz. */
interface Course extends Omit<GraphEdge, 'leadsDown'> {
  /** It is given from its target to its source. */
  isReversed: boolean;
  /** Its ends are at least this many rows apart. */
  span: number;
}

/**
 * No line of the result passes behind a node. Graphviz can fail at that for a line within one row, and for parallel
 * lines, which it draws as shifted copies. So it gets further tries, in which each line leads to another row and has a
 * label, and with that a route, of its own. Throws where those fail too.
 */
export async function place(graph: Graph, runDot: RunDot): Promise<Placement> {
  const rows = rowsOf(graph);
  const courses = graph.edges.map(({ from, to, leadsDown, label }): Course => {
    const isReversed = !leadsDown && (rows[from] - rows[to] || from - to) > 0;
    return { from, to, label, isReversed, span: Math.max(Number(leadsDown), Math.abs(rows[from] - rows[to])) };
  });
  const apart = courses.map((course) => ({
    ...course,
    span: Math.max(1, course.span),
    label: course.label ?? { width: 4, height: 4 },
  }));
  const tries = [
    [courses, 'spline'],
    [apart, 'spline'],
    [apart, 'polyline'],
  ] as const;
  for (const [own, splines] of tries) {
    const placement = await tryToPlace(graph, own, splines, runDot);
    if (isClear(graph, placement)) return placement;
  }
  throw new Error('Graphviz has found no way around the boxes');
}

/** For each node, the first row that comes after all that lead down to it. */
function rowsOf({ nodes, edges }: Graph): number[] {
  const leaving = groupBy(
    edges.filter(({ leadsDown }) => leadsDown),
    ({ from }) => from,
  );
  const successors = nodes.map((_, node) => (leaving.get(node) ?? []).map(({ to }) => to));
  const rows = nodes.map(() => 0);
  for (const cycle of stronglyConnectedComponents([...nodes.keys()], (node) => successors[node]).reverse()) {
    const row = Math.max(...cycle.map((node) => rows[node]));
    for (const next of cycle.flatMap((node) => successors[node]))
      rows[next] = Math.max(rows[next], cycle.includes(next) ? row : row + 1);
  }
  return rows;
}

function isClear({ edges }: Graph, { nodes, edges: lines }: Placement): boolean {
  const rows = [...groupBy(nodes.keys(), (index) => Math.round(nodes[index].y))];
  const reach = Math.max(0, ...nodes.map(({ height }) => height / 2));
  const nodesAt = (point: Point): number[] =>
    rows.flatMap(([y, row]) =>
      Math.abs(y - point.y) < reach ? row.filter((index) => contains(nodes[index], point)) : [],
    );
  return lines.every(({ points }, index) => {
    const isEnd = (node: number): boolean => node === edges[index].from || node === edges[index].to;
    return points.length > 0 && samplesOf(points, SAMPLES_PER_PIECE).flatMap(nodesAt).every(isEnd);
  });
}

async function tryToPlace(graph: Graph, courses: Course[], splines: string, runDot: RunDot): Promise<Placement> {
  const clusters: string[][] = [];
  const output = JSON.parse(await runDot(dotOf(graph, courses, splines, clusters))) as Output;
  const [, , width, height] = numbersIn(output.bb);
  const pointAt = (text?: string): Point => {
    if (text === undefined) throw new Error('Graphviz has left a part of the diagram out');
    const [x, y] = numbersIn(text);
    return { x, y: height - y };
  };
  const objects = new Map(output.objects?.map((object) => [object.name, object]));
  const edges = new Map(output.edges?.map((edge) => [edge.id, edge]));
  return {
    width,
    height,
    nodes: graph.nodes.map((node, index) => ({
      width: node.width,
      height: node.height,
      ...pointAt(objects.get(`n${index}`)?.pos),
    })),
    edges: graph.edges.map(({ label }, index) => {
      const { pos, lp } = edges.get(`e${index}`) ?? {};
      const points = (pos?.split(/[ ;]/) ?? []).map(pointAt);
      return {
        points: courses[index].isReversed ? points.reverse() : points,
        label: label && lp !== undefined ? pointAt(lp) : undefined,
      };
    }),
    clusters: clusters.map((path, index) => {
      const { bb = '', lp } = objects.get(`cluster${index}`) ?? {};
      const [left, bottom, right, top] = numbersIn(bb);
      const box = { x: (left + right) / 2, y: height - (bottom + top) / 2, width: right - left, height: top - bottom };
      return { path, box, label: pointAt(lp) };
    }),
  };
}

/** Adds each cluster to `clusters`, whose index then names it. */
function dotOf({ nodes, clusterLabelOf }: Graph, edges: Course[], splines: string, clusters: string[][]): string {
  const declare = (members: number[], path: string[]): string[] =>
    [...groupBy(members, (index) => nodes[index].cluster.at(path.length))].flatMap(([name, inside]) => {
      if (name === undefined) return inside.map((index) => nodeLine(nodes[index], index));
      const own = [...path, name];
      const head = `subgraph cluster${clusters.push(own) - 1} { labeljust=l; label=${roomFor(clusterLabelOf(own))};`;
      return [head, ...declare(inside, own), '}'];
    });
  const edgeLines = edges.map(({ from, to, isReversed, span, label }, index) => {
    const attributes = [`id=e${index}`, `minlen=${span}`, ...(label ? [`label=${roomFor(label)}`] : [])];
    const [tail, head] = isReversed ? [to, from] : [from, to];
    return `n${tail} -> n${head} [${attributes.join(', ')}];`;
  });
  return [
    `digraph { ${SPACING}; splines=${splines}; ${edges.length > MANY_EDGES ? QUICK : ''}`,
    'node [fixedsize=true, label=""]; edge [dir=none];',
    ...declare([...nodes.keys()], []),
    ...edgeLines,
    '}',
  ].join('\n');
}

function nodeLine({ shape, width, height }: GraphNode, index: number): string {
  const inches = (pixels: number): number => (pixels + 2 * CLEARANCE) / POINTS_PER_INCH;
  return `n${index} [shape=${shape}, width=${inches(width)}, height=${inches(height)}];`;
}

/** An empty label of this size. We draw the text ourselves. */
function roomFor({ width, height }: Size): string {
  return `<<table border="0" fixedsize="true" width="${Math.ceil(width)}" height="${Math.ceil(height)}"><tr><td></td></tr></table>>`;
}

function numbersIn(text: string): number[] {
  return text.split(',').map(Number);
}
