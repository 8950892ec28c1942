// The tableau, drawn from left to right.
import { countOf, elide, type Ending, printEvent, type Steps } from '@langshaw/core';
import { hierarchy, type HierarchyPointNode, tree } from 'd3-hierarchy';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { TreeNode } from '../use-tree';

interface Props {
  root: TreeNode;
  picked?: Steps;
  onPick: (node: TreeNode) => void;
  onFold: (node: TreeNode, open: boolean) => void;
}

type Placed = HierarchyPointNode<TreeNode>;

const [WIDTH, HEIGHT, COLUMN, ROW] = [152, 42, 182, 50];
const ENDINGS: Record<Ending, string> = { complete: '✓ complete', unsafe: '✕ unsafe', stuck: '■ stuck' };

export function Tree({ root, picked, onPick, onFold }: Props): JSX.Element {
  const nodes = useMemo(() => layOut(root), [root]);
  const [focusKey, setFocusKey] = useState(root.key);
  const box = useRef<HTMLDivElement>(null);
  const focused = nodes.find(({ data }) => data.key === focusKey) ?? nodes[0];
  const pickedPath = JSON.stringify(picked);
  const isPicked = ({ path }: TreeNode): boolean =>
    path.length === picked?.length && JSON.stringify(path) === pickedPath;
  const elementOf = (node: Placed): HTMLElement | undefined =>
    box.current?.querySelectorAll<HTMLElement>('[role=treeitem]')[nodes.indexOf(node)];
  useEffect(
    () => elementOf(focused.children?.[0] ?? focused)?.scrollIntoView({ block: 'nearest', inline: 'nearest' }),
    [focusKey, focused.children?.length],
  );

  const onKeyDown = (event: KeyboardEvent): void => {
    const { data, children, parent } = focused;
    const go = (node?: Placed | null): void => void (node && elementOf(node)?.focus());
    const moves: Record<string, (() => void) | undefined> = {
      ArrowDown: () => go(nodes[nodes.indexOf(focused) + 1]),
      ArrowUp: () => go(nodes[nodes.indexOf(focused) - 1]),
      ArrowRight: () => (children ? go(children[0]) : onFold(data, true)),
      ArrowLeft: () => (children ? onFold(data, false) : go(parent)),
      Enter: () => onPick(data),
      ' ': () => onPick(data),
    };
    if (moves[event.key]) event.preventDefault();
    moves[event.key]?.();
  };
  const size = {
    width: Math.max(...nodes.map(({ y }) => y)) + WIDTH,
    height: Math.max(...nodes.map(({ x }) => x)) + HEIGHT,
  };
  return (
    <div class="tree-scroller">
      <div
        class="tree"
        role="tree"
        aria-label="Branches"
        ref={box}
        style={{ width: `${size.width}px`, height: `${size.height}px` }}
        onKeyDown={onKeyDown}
      >
        <svg {...size} aria-hidden="true">
          {nodes.map(
            ({ parent, x, y, data }) =>
              parent && (
                <path
                  key={data.key}
                  d={`M${parent.y + WIDTH} ${parent.x + HEIGHT / 2}H${y - (COLUMN - WIDTH) / 2}V${x + HEIGHT / 2}H${y}`}
                />
              ),
          )}
        </svg>
        {nodes.map((node) => {
          const { data, children, depth } = node;
          const [first = 'Start', ...rest] = data.steps.map((step) => step.map(printEvent).join(' & '));
          const later =
            rest.length > 0 &&
            (rest.length === 1 && !data.ending ? `then ${rest[0]}` : `${countOf(rest.length, 'more step')}`);
          return (
            <div
              key={data.key}
              role="treeitem"
              class={`node ${data.ending ?? ''}`}
              title={elide([first, ...rest], 5, () => '…').join(', then ')}
              style={{ left: `${node.y}px`, top: `${node.x}px`, width: `${WIDTH}px`, height: `${HEIGHT}px` }}
              aria-level={depth + 1}
              aria-selected={isPicked(data)}
              aria-expanded={data.ending ? undefined : children !== undefined}
              tabIndex={node === focused ? 0 : -1}
              onFocus={() => setFocusKey(data.key)}
              onClick={() => onPick(data)}
            >
              <strong>{first}</strong>
              <span>
                {data.ending && <b>{ENDINGS[data.ending]} </b>}
                {data.clipped && children
                  ? 'not all shown'
                  : data.ending && rest.length > 0
                    ? `+${countOf(rest.length, 'step')}`
                    : later}
              </span>
              {!data.ending && <Twisty open={children !== undefined} onToggle={(open) => onFold(data, open)} />}
            </div>
          );
        })}
      </div>
    </div>
  );
}

/** For the mouse. The keyboard has the arrow keys. */
function Twisty({ open, onToggle }: { open: boolean; onToggle: (open: boolean) => void }): JSX.Element {
  const onClick = (event: MouseEvent): void => {
    event.stopPropagation();
    onToggle(!open);
  };
  return (
    <button class="twisty" tabIndex={-1} aria-label={open ? 'Fold' : 'Unfold'} onClick={onClick}>
      {open ? '−' : '+'}
    </button>
  );
}

/** In reading order. `x` runs down and `y` to the right. */
function layOut(root: TreeNode): Placed[] {
  const nodes: Placed[] = [];
  tree<TreeNode>()
    .nodeSize([ROW, COLUMN])
    .separation(() => 1)(hierarchy(root))
    .eachBefore((node) => nodes.push(node));
  const top = Math.min(...nodes.map(({ x }) => x));
  for (const node of nodes) node.x -= top;
  return nodes;
}
