// The diagram in its scrolling view, for the mouse and the keyboard. What is picked here is revealed in the source.
import { type Box, type Layout, type Palette, Picture } from '@langshaw/diagram';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef } from 'preact/hooks';
import { host } from '../host';
import type { Viewport } from '../use-viewport';

/** An action, or the conflicts of one line of the source. */
export interface Selection {
  action?: string;
  line?: number;
}

type PlacedAction = Layout['actions'][number];

interface Props {
  layout: Layout;
  viewport: Viewport;
  selection: Selection;
  onSelect: (selection: Selection) => void;
}

export const THEME: Palette = {
  ink: 'var(--vscode-foreground)',
  faint: 'var(--faint)',
  paper: 'var(--paper)',
  card: 'var(--card)',
  edge: 'var(--edge)',
  bad: 'var(--bad)',
  good: 'var(--good)',
  caution: 'var(--caution)',
  dominance: 'var(--dominance)',
  roles: [1, 2, 3, 4, 5, 6].map((index) => `var(--role-${index})`),
};

const DIRECTIONS: Record<string, [number, number] | undefined> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const WHEEL_PIXELS_PER_STEP = 100;

export function Canvas({ layout, viewport, selection, onSelect }: Props): JSX.Element {
  const { scroller, zoom } = viewport;
  const { frame, actions } = layout;
  const selected = actions.find(({ name }) => name === selection.action);
  const elementOf = (action?: PlacedAction): SVGGElement | undefined =>
    scroller.current?.querySelectorAll<SVGGElement>('.diagram-action')[actions.findIndex((other) => other === action)];
  useEffect(() => elementOf(selected)?.scrollIntoView({ block: 'nearest', inline: 'nearest' }), [selection.action]);

  const reveal = (picked: Selection): void => {
    onSelect(picked);
    host.postMessage({ type: 'reveal', ...picked });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const direction = DIRECTIONS[event.key];
    const commands: Record<string, (() => void) | undefined> = {
      '+': () => viewport.zoomBy(1),
      '=': () => viewport.zoomBy(1),
      '-': () => viewport.zoomBy(-1),
      '0': viewport.fit,
      Enter: () => reveal({ action: selection.action }),
      Escape: () => onSelect({}),
    };
    if (direction) elementOf(selected ? nearest(actions, selected.box, direction) : actions[0])?.focus();
    else if (!commands[event.key]) return;
    commands[event.key]?.();
    event.preventDefault();
  };
  const onWheel = (event: WheelEvent): void => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    viewport.zoomBy(-event.deltaY / WHEEL_PIXELS_PER_STEP);
  };
  const isDragging = useRef(false);
  const onPointerDown = ({ target, pointerType }: PointerEvent): void => {
    isDragging.current = pointerType === 'mouse' && target instanceof SVGElement;
    if (target instanceof SVGSVGElement) onSelect({});
  };
  const onPointerMove = ({ buttons, movementX, movementY }: PointerEvent): void => {
    if (isDragging.current && buttons === 1) scroller.current?.scrollBy(-movementX, -movementY);
  };

  const picture = useMemo(
    () => (
      <Picture
        layout={layout}
        palette={THEME}
        actionProps={({ name, role }) => ({
          class: 'diagram-action',
          role: 'button',
          'aria-label': `${role}: ${name}`,
          'aria-current': name === selected?.name,
          tabindex: name === (selected ?? actions[0]).name ? 0 : -1,
          onFocus: () => onSelect({ action: name }),
          onClick: () => reveal({ action: name }),
        })}
        lineProps={(line) => {
          const touches = selected !== undefined && [line.from, line.to].includes(selected.name);
          if (!('kind' in line)) return { class: `diagram-line enables ${touches ? 'related' : ''}` };
          const isRelated = touches || line.line === selection.line;
          return {
            class: `diagram-line conflict ${line.kind} ${isRelated ? 'related' : ''}`,
            onClick: () => reveal({ line: line.line }),
          };
        }}
      />
    ),
    [layout, selected, selection.line],
  );
  return (
    <div class="canvas" ref={scroller} {...{ onKeyDown, onWheel, onPointerDown, onPointerMove }}>
      <svg
        role="group"
        aria-label="Diagram"
        width={frame.width * zoom}
        height={frame.height * zoom}
        viewBox={`${frame.left} ${frame.top} ${frame.width} ${frame.height}`}
      >
        {picture}
      </svg>
    </div>
  );
}

/** The next action in a direction. Up and down go to the next row, and left and right stay in the row if they can. */
function nearest(actions: PlacedAction[], from: Box, [dx, dy]: [number, number]): PlacedAction | undefined {
  const ahead = ({ x, y }: Box): number => (x - from.x) * dx + (y - from.y) * dy;
  const aside = ({ x, y }: Box): number => Math.abs((x - from.x) * dy + (y - from.y) * dx);
  const distance = (box: Box): number => ahead(box) + (dx === 0 ? 0.1 : 10) * aside(box);
  return actions
    .filter(({ box }) => ahead(box) > 1)
    .sort((a, b) => distance(a.box) - distance(b.box))
    .at(0);
}
