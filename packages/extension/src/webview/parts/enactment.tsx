// One branch: its lanes, its ending, and what can be done with it.
import type { Scene } from '@langshaw/core';
import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { ExportFormat } from '../../explorer/messages';
import { host } from '../host';
import type { TabProps } from '../state';
import { Ending } from './ending';
import { Lanes } from './lanes';

const EXPORTS: [ExportFormat, string][] = [
  ['text', 'Copy text'],
  ['mermaid', 'Copy Mermaid'],
  ['svg', 'Save SVG'],
];

/** With `update`, it offers to play on from the step in view. `children` come first in its toolbar. */
export function Enactment({
  scene,
  update,
  children,
}: {
  scene: Scene;
  update?: TabProps['update'];
  children?: ComponentChildren;
}): JSX.Element {
  const steps = scene.steps.map((step) => step.map(({ event }) => event));
  const identity = JSON.stringify(steps);
  const [picked, pick] = useState({ identity, step: steps.length - 1 });
  const step = picked.identity === identity ? picked.step : steps.length - 1;
  // The step in view is the next to redo, so that it can be played differently.
  const play = (): void =>
    update?.({ tab: 'play', play: { steps, cursor: Math.max(0, step), bindings: scene.bindings } });
  return (
    <div class="enactment">
      <Lanes scene={scene} step={step} onStep={(index) => pick({ identity, step: index })} />
      <Ending scene={scene} />
      <div class="toolbar">
        {children}
        {update && <button onClick={play}>Play from {step > 0 ? `step ${step + 1}` : 'the start'}</button>}
        <span class="spacer" />
        {steps.length > 0 &&
          EXPORTS.map(([format, label]) => (
            <button class="link" key={format} onClick={() => host.postMessage({ type: 'export', format, scene })}>
              {label}
            </button>
          ))}
      </div>
    </div>
  );
}
