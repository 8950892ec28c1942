// One branch: its lanes, its ending, and what can be done with it.
import { type Conclusion, describeFolded, type Scene, transcript } from '@langshaw/core';
import { enactmentMermaid, enactmentSvg } from '@langshaw/diagram';
import type { ComponentChildren, JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { TabProps } from '../state';
import { Ending } from './ending';
import { Exports } from './exports';
import { Lanes } from './lanes';
import { RequireMenu } from './require';

/** What a requirement or an audit says of the enactment. Exports say the same as the screen. */
export interface Caption extends Conclusion {
  view: JSX.Element;
}

interface Props {
  scene: Scene;
  /** With this, it offers to play on from the step in view, and folds the steps that only finish a stuck enactment. */
  update?: TabProps['update'];
  /** Shown in place of how the enactment ends. */
  verdict?: Caption;
  /** Shown in place of how the enactment ends, and not exported. */
  note?: JSX.Element;
  /** The expression that this enactment meets. With it, the toolbar offers requirements. */
  query?: string;
  /** They come first in its toolbar. */
  children?: ComponentChildren;
}

export function Enactment({ scene, update, verdict, note, query, children }: Props): JSX.Element {
  const steps = scene.steps.map((step) => step.map(({ event }) => event));
  const identity = JSON.stringify(steps);
  const [unfolded, unfold] = useState('');
  const count = update && unfolded !== identity ? scene.decisiveSteps : steps.length;
  const shown = useMemo(() => ({ ...scene, steps: scene.steps.slice(0, count) }), [scene, count]);
  const [picked, pick] = useState({ identity: '', step: 0 });
  const step = picked.identity === identity ? picked.step : count - 1;
  // The step in view is the next to redo, so that it can be played differently.
  const play = (): void => update?.({ tab: 'play', play: { steps, cursor: Math.max(0, step) } });
  const formats = {
    text: () => transcript(scene, verdict),
    Mermaid: () => enactmentMermaid(scene, verdict),
    SVG: () => enactmentSvg(scene, verdict),
  };
  return (
    <div class="enactment">
      <Lanes scene={shown} step={step} onStep={(index) => pick({ identity, step: index })} />
      {count < steps.length && (
        <button class="link folded" onClick={() => unfold(identity)}>
          ▸ {describeFolded(scene.steps.slice(count))}
        </button>
      )}
      {note ?? verdict?.view ?? <Ending scene={scene} />}
      <div class="toolbar">
        {children}
        {update && <button onClick={play}>Play from {step > 0 ? `step ${step + 1}` : 'the start'}</button>}
        <span class="spacer" />
        {query !== undefined && <RequireMenu query={query} />}
        {steps.length > 0 && <Exports subject="branch" formats={formats} />}
      </div>
    </div>
  );
}
