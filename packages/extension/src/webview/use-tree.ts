// A hook for the unfolded part of the tableau. Only that part is ever fetched.
import type { Branch, Fork, Steps, TreeOptions } from '@langshaw/core';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { ask } from './host';
import { useWaiting } from './use-waiting';

export interface TreeNode extends Branch {
  /** The choices that lead here. It outlasts most edits. */
  key: string;
  /** From the start to the end of this node. */
  path: Steps;
  /** Undefined while it is folded. */
  children?: TreeNode[];
  clipped?: boolean;
}

/** Nodes unfold by themselves, nearest first, until this many are shown. So does the way to the first flaw. */
const UNFOLDED_AT_FIRST = 14;

export function useTree(
  { bindings, reduction }: TreeOptions,
  unfolded: Record<string, boolean>,
  version: number | undefined,
): TreeNode | undefined {
  const [shown, setShown] = useState<{ root?: TreeNode; forks?: Map<string, Fork> }>({});
  const forks = useMemo(() => new Map<string, Fork>(), [bindings, reduction, version]);
  useEffect(() => {
    if (version === undefined) return undefined;
    const controller = new AbortController();
    const childrenOf = async (parent?: TreeNode): Promise<TreeNode[] | undefined> => {
      const key = parent?.key ?? '';
      if (!forks.has(key)) {
        const answer = await ask('fork', { bindings, reduction, path: parent?.path }, controller.signal);
        if ('value' in answer && answer.version === version) forks.set(key, answer.value);
      }
      const fork = controller.signal.aborted ? undefined : forks.get(key);
      if (parent) parent.clipped = fork?.clipped;
      return fork?.branches.map((branch) => ({
        ...branch,
        key: parent ? `${key}/${nameOf(branch)}` : '/',
        path: [...(parent?.path ?? []), ...branch.steps],
      }));
    };
    void unfold(childrenOf, unfolded).then(
      (tree) => tree && !controller.signal.aborted && setShown({ root: tree, forks }),
    );
    return () => controller.abort();
  }, [forks, unfolded]);
  useWaiting(version !== undefined && shown.root !== undefined && shown.forks !== forks);
  return shown.root;
}

async function unfold(
  childrenOf: (parent?: TreeNode) => Promise<TreeNode[] | undefined>,
  unfolded: Record<string, boolean>,
): Promise<TreeNode | undefined> {
  const queue = (await childrenOf()) ?? [];
  // Counting only what unfolded by itself keeps the rest of the tree as it is when the user unfolds a node.
  const automatic = new Set(queue);
  let towardFlaw = queue.find(holdsFlaw);
  for (const node of queue) {
    const byItself = node === towardFlaw || (automatic.has(node) && automatic.size < UNFOLDED_AT_FIRST);
    if (node.ending || !(unfolded[node.key] || byItself)) continue;
    const children = await childrenOf(node);
    if (!children) return undefined;
    if (node === towardFlaw) towardFlaw = children.find(holdsFlaw);
    if (unfolded[node.key] ?? true) node.children = children;
    for (const child of children) {
      queue.push(child);
      if (byItself) automatic.add(child);
    }
  }
  return queue.at(0);
}

function holdsFlaw({ ending, flawBelow }: Branch): boolean {
  return [ending, flawBelow].some((kind) => kind === 'unsafe' || kind === 'stuck');
}

function nameOf({ steps }: Branch): string {
  return (steps.at(0) ?? []).map(({ action, keys }) => [action, ...Object.values(keys ?? {})].join(' ')).join('&');
}
