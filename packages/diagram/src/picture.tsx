// A laid-out protocol as SVG elements. It has no style sheet, and so looks the same in a webview and in a file.
import { listOf } from '@langshaw/core';
import type { JSX } from 'preact';
import { splinePath } from './geometry';
import { captionOf, FONT, type Layout, sizeOfLabel } from './layout';
import type { Palette } from './palette';
import { ActionOutline, around, JunctionShape, Line, ScopeOutline, translation } from './shapes';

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
          <Line kind={arrow.isInVain ? 'in-vain' : 'enables'} points={arrow.points} palette={palette} />
        </g>
      ))}
      {conflicts.map((conflict) => (
        <g key={`${conflict.kind} ${conflict.from} ${conflict.to}`} {...lineProps?.(conflict)}>
          <title>{`${conflict.meaning} Line ${conflict.line}.`}</title>
          <path
            d={splinePath(conflict.points)}
            fill="none"
            stroke={palette.paper}
            stroke-opacity={0}
            stroke-width={12}
          />
          <Line kind={conflict.kind} points={conflict.points} palette={palette} />
        </g>
      ))}
      {arrows.map(({ from, to, label }) => label && <Label key={`${from}\n${to}`} {...label} palette={palette} />)}
      {scopes.map(({ id, label }) => (
        <Label key={id} {...label} palette={palette} isBold />
      ))}
      {start && <circle r={start.width / 2} transform={translation(start)} />}
      {junctions.map(({ id, kind, box }) => (
        <g key={id} transform={translation(box)}>
          <JunctionShape size={box} kind={kind} palette={palette} />
        </g>
      ))}
      {actions.map((action) => {
        const { name, role, box, meetsWhat, isDead, isOptional } = action;
        return (
          <g key={name} transform={translation(box)} opacity={isDead ? 0.55 : undefined} {...actionProps?.(action)}>
            <title>{describe(action)}</title>
            <ActionOutline
              size={box}
              palette={palette}
              meetsWhat={meetsWhat}
              isUnsafe={unsafe.has(name)}
              isOptional={isOptional}
            />
            <text y={-3.5} text-anchor="middle" font-size={FONT.role} fill={colourOf(role)}>
              {captionOf(action)}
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
  return (
    <g transform={translation(props)}>
      <rect {...around(sizeOfLabel(text))} rx={4} fill={palette.paper} />
      <text y={3.2} font-size={FONT.label} font-weight={isBold ? 600 : undefined} text-anchor="middle">
        {text}
      </text>
    </g>
  );
}

function describe({ name, role, scope, one, needs, meetsWhat, isDead, isOptional }: Layout['actions'][number]): string {
  const repeating = scope.filter((key) => key !== one);
  return [
    `${role} performs ${name}${repeating.length > 0 ? `, once for each ${listOf(repeating)}` : ''}.`,
    ...(one === undefined ? [] : [`It happens for one ${one} at most.`]),
    needs.length > 0 ? `It waits for ${needs.join('; ')}.` : 'It waits for nothing, and so can open an enactment.',
    ...(isOptional ? [`It is optional: ${role} may decline it.`] : []),
    ...(isDead ? ['No enactment performs it.'] : []),
    ...(meetsWhat ? ['It counts toward "what".'] : []),
  ].join(' ');
}
