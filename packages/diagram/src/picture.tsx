// A laid-out protocol as SVG elements. It has no style sheet, and so looks the same in a webview and in a file.
import { listOf } from '@langshaw/core';
import type { JSX } from 'preact';
import { smoothPath } from './geometry';
import { FONT, type Layout, PADDING } from './layout';
import type { Palette } from './palette';
import { ActionOutline, around, JunctionShape, Line, ScopeOutline, TagShape, translation } from './shapes';
import { textWidth } from './text';

interface Props {
  layout: Layout;
  palette: Palette;
  /** Further attributes for the group of each action and of each line, with which a viewer makes it interactive. */
  actionProps?: (action: Layout['actions'][number]) => object;
  lineProps?: (line: Layout['arrows'][number] | Layout['conflicts'][number]) => object;
}

export function Picture({ layout, palette, actionProps, lineProps }: Props): JSX.Element {
  const { overview, start, actions, junctions, scopes, arrows, conflicts } = layout;
  const unsafe = new Set(conflicts.flatMap(({ kind, from, to }) => (kind === 'unsafe' ? [from, to] : [])));
  const colourOf = (role: string): string =>
    palette.roles[Math.max(0, overview.roles.indexOf(role)) % palette.roles.length];
  return (
    <g fill={palette.ink}>
      {scopes.map(({ id, box }) => (
        <g key={id} transform={translation(box)}>
          <ScopeOutline size={box} palette={palette} />
        </g>
      ))}
      {arrows.map((arrow) => (
        <g key={`${arrow.from}\n${arrow.to}`} {...lineProps?.(arrow)}>
          <Line kind="enables" points={arrow.points} palette={palette} />
          {arrow.label && <Label {...arrow.label} palette={palette} />}
        </g>
      ))}
      {conflicts.map((conflict) => (
        <g key={`${conflict.kind} ${conflict.from} ${conflict.to}`} {...lineProps?.(conflict)}>
          <title>{`${conflict.meaning} Line ${conflict.line}.`}</title>
          {conflict.strokes.map(({ points, tag }, index) => (
            <g key={index}>
              <path d={smoothPath(points)} fill="none" stroke={palette.paper} stroke-opacity={0} stroke-width={12} />
              <Line kind={conflict.kind} points={points} palette={palette} />
              {tag && <TagShape kind={conflict.kind} tag={tag} palette={palette} />}
            </g>
          ))}
        </g>
      ))}
      {scopes.map(({ id, label, box }) => {
        const x = box.x - box.width / 2 + textWidth(label, FONT.label) / 2 + PADDING;
        return <Label key={id} x={x} y={box.y - box.height / 2} text={label} palette={palette} isBold />;
      })}
      {start && <circle r={start.width / 2} transform={translation(start)} />}
      {junctions.map(({ id, kind, box }) => (
        <g key={id} transform={translation(box)}>
          <JunctionShape size={box} kind={kind} palette={palette} />
        </g>
      ))}
      {actions.map((action) => {
        const { name, role, box, meetsWhat } = action;
        return (
          <g key={name} transform={translation(box)} {...actionProps?.(action)}>
            <title>{describe(action)}</title>
            <ActionOutline size={box} palette={palette} meetsWhat={meetsWhat} isUnsafe={unsafe.has(name)} />
            <text y={-3.5} text-anchor="middle" font-size={FONT.role} fill={colourOf(role)}>
              {role}
            </text>
            <text y={9} text-anchor="middle" font-size={FONT.action} font-weight={600}>
              {name}
            </text>
          </g>
        );
      })}
    </g>
  );
}

/** On a patch of paper, so that no line runs through the text. */
function Label(props: { x: number; y: number; text: string; palette: Palette; isBold?: boolean }): JSX.Element {
  const { text, palette, isBold = false } = props;
  const size = { width: textWidth(text, FONT.label), height: FONT.label + 1 };
  return (
    <g transform={translation(props)}>
      <rect {...around(size)} rx={4} fill={palette.paper} />
      <text y={3.2} font-size={FONT.label} font-weight={isBold ? 600 : undefined} text-anchor="middle">
        {text}
      </text>
    </g>
  );
}

function describe({ name, role, scope, needs, meetsWhat }: Layout['actions'][number]): string {
  return [
    `${role} performs ${name}${scope.length > 0 ? `, once for each ${listOf(scope)}` : ''}.`,
    needs.length > 0 ? `It waits for ${needs.join('; ')}.` : 'It waits for nothing, and so can open an enactment.',
    ...(meetsWhat ? ['It counts toward "what".'] : []),
  ].join(' ');
}
