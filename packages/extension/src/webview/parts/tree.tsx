// The tableau as an outline. It grows downward, so that it fits a narrow panel at any depth.
import { countOf, printStep, type Steps } from '@langshaw/core';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import type { TreeNode } from '../use-tree';
import { ENDINGS } from './ending';

interface Props {
  root: TreeNode;
  picked?: Steps;
  onPick: (node: TreeNode) => void;
  onFold: (node: TreeNode, open: boolean) => void;
}

interface Row {
  node: TreeNode;
  parent?: TreeNode;
  depth: number;
}

const MAX_STEPS_SHOWN = 5;

export function Tree({ root, picked, onPick, onFold }: Props): JSX.Element {
  const rows = useMemo(() => rowsOf({ node: root, depth: 0 }), [root]);
  const [focusKey, setFocusKey] = useState(root.key);
  const box = useRef<HTMLDivElement>(null);
  const focused = Math.max(
    0,
    rows.findIndex(({ node }) => node.key === focusKey),
  );
  const pickedPath = JSON.stringify(picked);
  // The choice to end has the path of its parent, and stands for both.
  const pickedRow = rows.findLastIndex(
    ({ node: { path } }) => path.length === picked?.length && JSON.stringify(path) === pickedPath,
  );
  const elementAt = (index: number): HTMLElement | undefined =>
    box.current?.querySelectorAll<HTMLElement>('[role=treeitem]')[index];
  useEffect(() => elementAt(focused)?.scrollIntoView({ block: 'nearest' }), [focusKey]);
  useEffect(() => elementAt(pickedRow)?.scrollIntoView({ block: 'nearest' }), [pickedRow]);

  const onKeyDown = (event: KeyboardEvent): void => {
    const { node, parent } = rows[focused];
    const go = (index: number): void => elementAt(index)?.focus();
    const moves: Record<string, (() => void) | undefined> = {
      ArrowDown: () => go(focused + 1),
      ArrowUp: () => go(focused - 1),
      ArrowRight: () => (node.children ? go(focused + 1) : onFold(node, true)),
      ArrowLeft: () => (node.children ? onFold(node, false) : go(rows.findIndex((row) => row.node === parent))),
      Enter: () => onPick(node),
      ' ': () => onPick(node),
    };
    if (moves[event.key]) event.preventDefault();
    moves[event.key]?.();
  };
  return (
    <div class="tree" role="tree" aria-label="Branches" ref={box} onKeyDown={onKeyDown}>
      {rows.map(({ node, depth }, index) => {
        const steps = node.steps.map(printStep);
        const hiddenFlaw = node.children ? undefined : node.flawBelow;
        const [first = depth === 0 ? 'Start' : 'End here', ...rest] = steps;
        return (
          <div
            key={node.key}
            role="treeitem"
            class={`node ${node.ending ?? ''} ${hiddenFlaw ? `holds-${hiddenFlaw}` : ''}`}
            title={[first, ...rest].join(', then ')}
            style={{ '--depth': depth }}
            aria-level={depth + 1}
            aria-selected={index === pickedRow}
            aria-expanded={node.ending ? undefined : node.children !== undefined}
            tabIndex={index === focused ? 0 : -1}
            onFocus={() => setFocusKey(node.key)}
            onClick={() => onPick(node)}
          >
            {!node.ending && <Twisty open={node.children !== undefined} onToggle={(open) => onFold(node, open)} />}
            <span class="steps">
              <strong>{first}</strong>
              {rest.length > 0 && <span class="faint"> then {abridge(rest)}</span>}
            </span>
            {node.ending && <b>{ENDINGS[node.ending]}</b>}
            {hiddenFlaw && <b>{hiddenFlaw === 'unknown' ? '? may hold a flaw' : `${ENDINGS[hiddenFlaw]} inside`}</b>}
            {node.clipped && node.children && <b>not all shown</b>}
          </div>
        );
      })}
    </div>
  );
}

function abridge(steps: string[]): string {
  const hidden = steps.length - MAX_STEPS_SHOWN;
  if (hidden < 2) return steps.join(', ');
  return `${steps.slice(0, MAX_STEPS_SHOWN).join(', ')} and ${countOf(hidden, 'more step')}`;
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

/** In reading order. */
function rowsOf(row: Row): Row[] {
  const below = (row.node.children ?? []).flatMap((node) => rowsOf({ node, parent: row.node, depth: row.depth + 1 }));
  return [row, ...below];
}
