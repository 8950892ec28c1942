// The reduced tableau as a tree, and the picked branch in lanes below it.
import { countOf, type TreeCounts } from '@langshaw/core';
import type { JSX } from 'preact';
import { BindingsSwitch } from '../parts/bindings-switch';
import { Enactment } from '../parts/enactment';
import { Tree } from '../parts/tree';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { type TreeNode, useTree } from '../use-tree';

export function BranchesTab({ state, update, version }: TabProps): JSX.Element {
  const { treeBindings: bindings, unfolded, branch } = state;
  const root = useTree(bindings, unfolded, version);
  const census = useAnswer('census', { bindings }, version).value;
  const { value: scene, problem } = useAnswer('scene', { steps: branch ?? [], bindings }, version);
  const fold = (node: TreeNode, open: boolean): void => update({ unfolded: { ...unfolded, [node.key]: open } });
  const pick = (node: TreeNode): void =>
    update({ branch: node.path, unfolded: node.ending ? unfolded : { ...unfolded, [node.key]: true } });
  return (
    <>
      <div class="toolbar">
        <span class="census">{census ? tell(census) : 'Counting…'}</span>
        <span class="spacer" />
        <BindingsSwitch
          keys={scene?.varyingKeys}
          bindings={bindings}
          onChange={(treeBindings) => update({ treeBindings, branch: undefined, unfolded: {} })}
        />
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

function tell({ nodes, complete, unsafe, stuck, exact }: TreeCounts): string {
  const kinds = Object.entries({ complete, unsafe, stuck })
    .filter(([, count]) => count > 0)
    .map(([kind, count]) => countOf(count, kind, kind));
  return `${exact ? '' : 'At least '}${countOf(nodes, 'node')}, ${countOf(complete + unsafe + stuck, 'branch', 'branches')}${kinds.length > 0 ? `: ${kinds.join(', ')}` : ''}`;
}
