// Places an overview from top to bottom, in the order of waiting. Only enablement decides the places, so an edit of a
// conflict moves no action.
import { type EdgeLabel, Graph, type GraphLabel, layout as runDagre, type NodeLabel } from '@dagrejs/dagre';
import {
  type Arrow,
  clip,
  type Conflict,
  type Failure,
  groupBy,
  type Junction,
  type Overview,
  type OverviewAction,
  stronglyConnectedComponents,
} from '@langshaw/core';
import { alongCurve, type Box, cornersOf, type Point } from './geometry';
import { CurveRouter, type End, samplesOf, type Stroke } from './routing';
import { textWidth } from './text';

export interface Layout {
  overview: Overview;
  /** It holds everything. */
  frame: { left: number; top: number; width: number; height: number };
  /** The dot from which the actions that wait for nothing hang. Undefined where there are none. */
  start?: Box;
  actions: (OverviewAction & { box: Box })[];
  junctions: (Junction & { box: Box })[];
  /** Outer ones first. */
  scopes: { id: string; label: string; box: Box }[];
  arrows: (Arrow & { points: Point[]; label?: Point & { text: string } })[];
  conflicts: (Conflict & { strokes: Stroke[] })[];
}

export const FONT = { action: 12.5, role: 9.5, label: 10 };
export const PADDING = 7;

const MAX_ACTIONS = 500;
const ACTION_HEIGHT = 30;
const TAG_HEIGHT = 15;
const MARGIN = 10;
const SPACING: GraphLabel = { nodesep: 30, edgesep: 8, ranksep: 18, marginx: MARGIN, marginy: MARGIN };
/** Dagre's time grows with the number of rows that its arrows cross. Past this, the longest arrows go round it. */
const MAX_ROWS_CROSSED = 700;
/** No action has this name. */
const START = '(start)';

type DagreGraph = Graph<GraphLabel, NodeLabel, EdgeLabel>;

export function layOut(overview: Overview): Layout | Failure {
  const count = overview.actions.length;
  if (count > MAX_ACTIONS)
    return { problem: `A diagram can have ${MAX_ACTIONS} actions, and the protocol has ${count}.` };
  const openers = overview.actions.filter(({ needs }) => needs.length === 0);
  const arrows = [...openers.map(({ name }) => ({ from: START, to: name, attributes: [] })), ...overview.arrows];
  const { graph, idOf, scopeLabels } = graphOf(overview, openers.length > 0);
  const spanOf = spansOf(arrows);
  const ranked = affordable(arrows, spanOf);
  for (const arrow of ranked)
    graph.setEdge(idOf(arrow.from), idOf(arrow.to), { minlen: spanOf(arrow), ...roomForLabel(arrow) });
  runDagre(graph);

  const boxOf = (name: string): Box => graph.node(idOf(name)) as Box;
  const actions = overview.actions.map((action) => ({ ...action, box: boxOf(action.name) }));
  const junctions = overview.junctions.map((junction) => ({ ...junction, box: boxOf(junction.id) }));
  const { width = 0, height = 0 } = graph.graph();
  const edges = new Map(ranked.map((arrow) => [arrow, graph.edge(idOf(arrow.from), idOf(arrow.to))]));
  const labelBoxes = [...edges.values()].filter((edge) => edge.width) as Box[];
  const router = new CurveRouter([...[...actions, ...junctions].map(({ box }) => box), ...labelBoxes], width);
  for (const { points = [] } of edges.values()) router.avoid(points);
  const endOf = (name: string): End => ({
    box: boxOf(name),
    tag: { text: name, width: textWidth(name, FONT.label) + PADDING, height: TAG_HEIGHT },
  });
  const conflicts = overview.conflicts.map((conflict) => ({
    ...conflict,
    strokes: router.routeConflict(endOf(conflict.from), endOf(conflict.to)),
  }));
  const outline = conflicts
    .flatMap(({ strokes }) => strokes)
    .flatMap(({ points, tag }) => (tag ? cornersOf(tag) : samplesOf(points)));
  const placedArrows = arrows.map((arrow) => {
    const edge = edges.get(arrow);
    const points = edge?.points ?? router.route(boxOf(arrow.from), boxOf(arrow.to));
    if (!edge) outline.push(...samplesOf(points));
    const { x = 0, y = 0 } = edge ?? alongCurve(points, 0.5);
    return { ...arrow, points, label: arrow.attributes.length > 0 ? { x, y, text: labelOf(arrow) } : undefined };
  });
  return {
    overview,
    frame: frameOf(width, height, outline),
    start: openers.length > 0 ? boxOf(START) : undefined,
    actions,
    junctions,
    scopes: [...scopeLabels].map(([id, label]) => ({ id, label, box: boxOf(id) })),
    arrows: placedArrows,
    conflicts,
  };
}

/** The nodes, each in its scope. Dagre keeps them in plain objects, where a name such as `constructor` is not safe. */
function graphOf(
  { actions, junctions }: Overview,
  hasStart: boolean,
): { graph: DagreGraph; idOf: (name: string) => string; scopeLabels: Map<string, string> } {
  const idOf = (name: string): string => `node ${name}`;
  const graph: DagreGraph = new Graph({ compound: true });
  graph.setGraph({ ...SPACING });
  const scopeLabels = new Map<string, string>();
  const add = (name: string, scope: string[], size: NodeLabel): void => {
    graph.setNode(idOf(name), size);
    const key = scope.at(-1);
    if (key === undefined) return;
    const id = `[${scope.join(' ')}]`;
    if (!scopeLabels.has(id)) {
      add(id, scope.slice(0, -1), { width: 0, height: 0 });
      scopeLabels.set(id, `for each ${key}`);
    }
    graph.setParent(idOf(name), idOf(id));
  };
  if (hasStart) add(START, [], { width: 10, height: 10 });
  for (const { name, role, scope } of actions) {
    const width = Math.max(textWidth(role, FONT.role), textWidth(name, FONT.action)) + 2 * PADDING;
    add(name, scope, { width, height: ACTION_HEIGHT });
  }
  for (const { id, kind, scope } of junctions) add(id, scope, { width: kind === 'or' ? 30 : 38, height: 20 });
  return { graph, idOf, scopeLabels };
}

function roomForLabel(arrow: Arrow): EdgeLabel {
  if (arrow.attributes.length === 0) return {};
  return { width: textWidth(labelOf(arrow), FONT.label), height: FONT.label, labelpos: 'c' };
}

function labelOf({ attributes }: Arrow): string {
  return clip(attributes.join(', '), 28);
}

/** How many rows down each arrow leads, with each node in the first row that comes after all that it waits for. */
function spansOf(arrows: Arrow[]): (arrow: Arrow) => number {
  const rows = new Map<string, number>();
  const rowOf = (name: string): number => rows.get(name) ?? 0;
  const leaving = groupBy(arrows, ({ from }) => from);
  const successorsOf = (name: string): string[] => (leaving.get(name) ?? []).map(({ to }) => to);
  const inOrder = stronglyConnectedComponents([...leaving.keys()], successorsOf).reverse();
  for (const part of inOrder) {
    const row = Math.max(...part.map(rowOf));
    for (const next of part.flatMap(successorsOf))
      if (!part.includes(next)) rows.set(next, Math.max(rowOf(next), row + 1));
  }
  return ({ from, to }) => Math.max(1, rowOf(to) - rowOf(from));
}

/** The arrows that dagre gets: each that leads to the next row, which fixes the order, and the shortest of the others. */
function affordable(arrows: Arrow[], spanOf: (arrow: Arrow) => number): Arrow[] {
  let rowsCrossed = 0;
  const shortestFirst = arrows.toSorted((a, b) => spanOf(a) - spanOf(b));
  const chosen = new Set(shortestFirst.filter((arrow) => (rowsCrossed += spanOf(arrow) - 1) <= MAX_ROWS_CROSSED));
  return arrows.filter((arrow) => chosen.has(arrow));
}

function frameOf(width: number, height: number, points: Point[]): Layout['frame'] {
  let [left, top, right, bottom] = [0, 0, Math.max(0, width), Math.max(0, height)];
  for (const { x, y } of points) {
    [left, top] = [Math.min(left, x - MARGIN), Math.min(top, y - MARGIN)];
    [right, bottom] = [Math.max(right, x + MARGIN), Math.max(bottom, y + MARGIN)];
  }
  return {
    left: Math.floor(left),
    top: Math.floor(top),
    width: Math.ceil(right - left),
    height: Math.ceil(bottom - top),
  };
}
