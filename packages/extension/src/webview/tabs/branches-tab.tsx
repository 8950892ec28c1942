// A tableau as a tree, and the picked branch in lanes below it.
import { countOf, describeCounts, listOf, unique, type Hampering, type Reduction, type Steps } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';
import { Enactment } from '../parts/enactment';
import { Tree } from '../parts/tree';
import type { State, TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { type TreeNode, useTree } from '../use-tree';

const BINDING_COUNTS = [1, 2, 3, 4];

const REDUCTIONS: Record<Reduction, { label: string; meaning: string }> = {
  none: { label: 'Full', meaning: 'Each set of actions that can happen together is a step.' },
  paper: { label: "The paper's", meaning: 'Each colour is a step, and so is each pair that can break a nono.' },
  exact: { label: 'Exact', meaning: 'Each fork is a choice that matters; orders that make no difference are merged.' },
};

export function BranchesTab({ state, update, report, version }: TabProps): JSX.Element {
  const { treeBindings: bindings = report.violations.at(0)?.bindings ?? 1, reduction = 'exact', unfolded } = state;
  const options = { bindings, reduction };
  const root = useTree(options, unfolded, version);
  const isGone = state.branch !== undefined && root !== undefined && !leadsTo(root, state.branch);
  const branch = isGone ? undefined : (state.branch ?? (root && firstFlawIn(root))?.path);
  const counts = useAnswer('countTree', options, version).value;
  const { value: scene, problem } = useAnswer('scene', { steps: branch ?? [], bindings }, version);
  const hampering = useAnswer(
    'hampering',
    branch && reduction === 'paper' ? { ...options, path: branch } : undefined,
    version,
  ).value;
  const fold = (node: TreeNode, open: boolean): void => update({ unfolded: { ...unfolded, [node.key]: open } });
  const pick = (node: TreeNode): void =>
    update({ branch: node.path, unfolded: node.ending ? unfolded : { ...unfolded, [node.key]: true } });
  const regrow = (change: Partial<State>): void => update({ ...change, branch: undefined, unfolded: {} });
  return (
    <>
      <div class="toolbar">
        <select
          aria-label="Tableau"
          value={reduction}
          onChange={({ currentTarget }) => regrow({ reduction: currentTarget.value as Reduction })}
        >
          {Object.entries(REDUCTIONS).map(([name, { label }]) => (
            <option key={name} value={name}>
              {label}
            </option>
          ))}
        </select>
        {scene && scene.varyingKeys.length > 0 && (
          <select
            aria-label={`Bindings of ${listOf(scene.varyingKeys)}`}
            value={bindings}
            onChange={({ currentTarget }) => regrow({ treeBindings: Number(currentTarget.value) })}
          >
            {unique([...BINDING_COUNTS, bindings]).map((count) => (
              <option key={count} value={count}>
                {countOf(count, 'binding')}
              </option>
            ))}
          </select>
        )}
        <button class="link" onClick={() => host.postMessage({ type: 'exportTableau', options })}>
          Save tree as SVG
        </button>
      </div>
      <p class="counts faint">{counts ? describeCounts(counts) : 'Counting…'}</p>
      {counts?.missed.length ? <p class="banner">{counts.missed[0]}</p> : undefined}
      {root && <Tree root={root} picked={branch} onPick={pick} onFold={fold} />}
      {isGone && <p class="banner">The text has changed, and the tree no longer has the branch that you picked.</p>}
      {branch && scene ? (
        <Enactment
          scene={scene}
          update={update}
          note={reduction === 'paper' && hampering?.colours.length ? <Hampers {...hampering} /> : undefined}
        />
      ) : (
        <p class="note">{problem ?? `${REDUCTIONS[reduction].meaning} Pick a node to see its steps.`}</p>
      )}
    </>
  );
}

/** Why a node of the paper's tableau has its children. */
function Hampers({ reasons, colours, concs }: Hampering): JSX.Element {
  const sets = (members: string[][]): string => members.map((set) => `{${set.join(', ')}}`).join(' ') || 'none';
  return (
    <div class="ending hampering">
      <p>
        <b>Colours:</b> {sets(colours)} <b>Concs:</b> {sets(concs)}
      </p>
      {reasons.length === 0 && <p>No feasible action hampers another.</p>}
      {reasons.map(({ rule, text }, index) => (
        <p key={index}>
          <b>{rule}:</b> {text}
        </p>
      ))}
    </div>
  );
}

/** Whether the path is that of this node, or of one that is or may be below it. */
function leadsTo(node: TreeNode, path: Steps): boolean {
  if (JSON.stringify(node.path) !== JSON.stringify(path.slice(0, node.path.length))) return false;
  if (node.path.length === path.length) return true;
  return node.children ? node.children.some((child) => leadsTo(child, path)) : !node.ending;
}

function firstFlawIn(node: TreeNode): TreeNode | undefined {
  if (node.ending) return node.ending === 'complete' ? undefined : node;
  return node.children?.map(firstFlawIn).find((flawed) => flawed !== undefined);
}
