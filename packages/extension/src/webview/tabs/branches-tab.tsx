// The reduced tableau as a tree, and the picked branch in lanes below it.
import { countOf, listOf, type TreeCounts, unique } from '@langshaw/core';
import type { JSX } from 'preact';
import { Enactment } from '../parts/enactment';
import { Tree } from '../parts/tree';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { type TreeNode, useTree } from '../use-tree';

const BINDING_COUNTS = [1, 2, 3, 4];

export function BranchesTab({ state, update, report, version }: TabProps): JSX.Element {
  const { treeBindings: bindings = report.violations.at(0)?.bindings ?? 1, unfolded } = state;
  const root = useTree(bindings, unfolded, version);
  const branch = state.branch ?? (root && firstFlawIn(root))?.path;
  const counts = useAnswer('countTree', { bindings }, version).value;
  const { value: scene, problem } = useAnswer('scene', { steps: branch ?? [], bindings }, version);
  const fold = (node: TreeNode, open: boolean): void => update({ unfolded: { ...unfolded, [node.key]: open } });
  const pick = (node: TreeNode): void =>
    update({ branch: node.path, unfolded: node.ending ? unfolded : { ...unfolded, [node.key]: true } });
  const setBindings = (treeBindings: number): void => update({ treeBindings, branch: undefined, unfolded: {} });
  return (
    <>
      <div class="toolbar">
        <span class="counts">{counts ? tell(counts) : 'Counting…'}</span>
        <span class="spacer" />
        {scene && scene.varyingKeys.length > 0 && (
          <label>
            Bindings of {listOf(scene.varyingKeys)}{' '}
            <select value={bindings} onChange={({ currentTarget }) => setBindings(Number(currentTarget.value))}>
              {unique([...BINDING_COUNTS, bindings]).map((count) => (
                <option key={count} value={count}>
                  {count}
                </option>
              ))}
            </select>
          </label>
        )}
      </div>
      {root && <Tree root={root} picked={branch} onPick={pick} onFold={fold} />}
      {branch && scene ? (
        <Enactment scene={scene} update={update} />
      ) : (
        <p class="note">
          {problem ??
            'Each fork is a choice that matters; orders that make no difference are merged. Pick a node to see its steps.'}
        </p>
      )}
    </>
  );
}

function firstFlawIn(node: TreeNode): TreeNode | undefined {
  if (node.ending) return node.ending === 'complete' ? undefined : node;
  return node.children?.map(firstFlawIn).find((flawed) => flawed !== undefined);
}

function tell({ nodes, complete, unsafe, stuck, exact }: TreeCounts): string {
  const kinds = Object.entries({ complete, unsafe, stuck })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => countOf(count, kind, kind));
  const size = `${countOf(nodes, 'node')}, ${countOf(complete + unsafe + stuck, 'branch', 'branches')}`;
  return `${exact ? '' : 'At least '}${size}${kinds.length > 0 ? `: ${kinds.join(', ')}` : ''}`;
}
