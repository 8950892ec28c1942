// Places an overview from top to bottom, in the order of waiting. Graphviz places each box and routes each line.
import {
  type Arrow,
  clip,
  type Conflict,
  type Failure,
  type Junction,
  type Overview,
  type OverviewAction,
} from '@langshaw/core';
import { type Graph, type GraphEdge, type GraphNode, place, type RunDot } from './dot';
import type { Box, Point, Size } from './geometry';
import { textWidth } from './text';

export type Label = Point & { text: string };

export interface Layout {
  overview: Overview;
  /** It holds everything. */
  frame: { left: number; top: number; width: number; height: number };
  /** The dot from which the actions that wait for nothing hang. Undefined where there are none. */
  start?: Box;
  actions: (OverviewAction & { box: Box })[];
  junctions: (Junction & { box: Box })[];
  /** Outer ones first. */
  scopes: { id: string; label: Label; box: Box }[];
  /** `points` are those of a cubic Bézier spline. */
  arrows: (Arrow & { points: Point[]; label?: Label })[];
  conflicts: (Conflict & { points: Point[] })[];
}

export const FONT = { action: 12.5, role: 9.5, label: 10 };
const PADDING = 7;
const MAX_ACTIONS = 500;
const ACTION_HEIGHT = 30;
const MARGIN = 10;
/** No action has this name. */
const START = '(start)';

export async function layOut(overview: Overview, runDot: RunDot): Promise<Layout | Failure> {
  const { actions, junctions, conflicts } = overview;
  if (actions.length > MAX_ACTIONS)
    return { problem: `A diagram can have ${MAX_ACTIONS} actions, and the protocol has ${actions.length}.` };
  const openers = actions.filter(({ needs }) => needs.length === 0);
  const arrows = [
    ...openers.map(({ name }) => ({ from: START, to: name, attributes: [], isInVain: false })),
    ...overview.arrows,
  ];
  const placed = await place(graphOf(overview, arrows), runDot);
  return {
    overview,
    frame: {
      left: -MARGIN,
      top: -MARGIN,
      width: Math.ceil(placed.width) + 2 * MARGIN,
      height: Math.ceil(placed.height) + 2 * MARGIN,
    },
    actions: actions.map((action, index) => ({ ...action, box: placed.nodes[index] })),
    junctions: junctions.map((junction, index) => ({ ...junction, box: placed.nodes[actions.length + index] })),
    start: placed.nodes.at(actions.length + junctions.length),
    scopes: placed.clusters.map(({ path, box, label }) => ({
      id: path.join(' '),
      box,
      label: { ...label, text: scopeLabel(path) },
    })),
    arrows: arrows.map((arrow, index) => {
      const { points, label } = placed.edges[index];
      return {
        ...arrow,
        points,
        label: label && { ...label, text: arrowLabel(arrow) },
      };
    }),
    conflicts: conflicts.map((conflict, index) => ({
      ...conflict,
      points: placed.edges[arrows.length + index].points,
    })),
  };
}

/** The small line above an action's name. */
export function captionOf({ role, one }: Overview['actions'][number]): string {
  return one === undefined ? role : `${role}, one ${one}`;
}

/** The nodes are the actions, the junctions and the start. The edges are the arrows, and then the conflicts. */
function graphOf({ actions, junctions, conflicts }: Overview, arrows: Arrow[]): Graph {
  const nodes = new Map<string, GraphNode>();
  for (const action of actions) {
    const { name, scope } = action;
    const width = Math.max(textWidth(captionOf(action), FONT.role), textWidth(name, FONT.action)) + 2 * PADDING;
    nodes.set(name, { shape: 'box', cluster: scope, width, height: ACTION_HEIGHT });
  }
  for (const { id, kind, scope } of junctions)
    nodes.set(id, { shape: 'diamond', cluster: scope, width: 14 + 8 * kind.length, height: 20 });
  if (arrows.some(({ from }) => from === START))
    nodes.set(START, { shape: 'circle', cluster: [], width: 10, height: 10 });
  const indexes = new Map([...nodes.keys()].map((name, index) => [name, index]));
  const edgeOf = ({ from, to }: Arrow | Conflict, leadsDown: boolean, label?: Size): GraphEdge => ({
    from: indexes.get(from) ?? 0,
    to: indexes.get(to) ?? 0,
    leadsDown,
    label,
  });
  return {
    nodes: [...nodes.values()],
    edges: [
      ...arrows.map((arrow) =>
        edgeOf(arrow, true, arrow.attributes.length > 0 ? sizeOfLabel(arrowLabel(arrow)) : undefined),
      ),
      ...conflicts.map((conflict) => edgeOf(conflict, false)),
    ],
    clusterLabelOf: (path) => sizeOfLabel(scopeLabel(path)),
  };
}

export function sizeOfLabel(text: string): Size {
  return { width: textWidth(text, FONT.label) + 2, height: FONT.label + 1 };
}

function arrowLabel({ attributes }: Arrow): string {
  return clip(attributes.join(', '), 28);
}

function scopeLabel(keys: string[]): string {
  return `for each ${keys.at(-1)}`;
}
