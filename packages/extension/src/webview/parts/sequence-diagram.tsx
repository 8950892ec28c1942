// Messages between lifelines. Time runs down, so a slow message slants, and two that race cross.
import { type Flight, unique } from '@langshaw/core';
import type { JSX } from 'preact';
import { ArrowHead } from './arrow-head';

const [TOP, MOMENT, WIDTH, LEAST_LANE] = [52, 26, 440, 110];

export function SequenceDiagram({ flights }: { flights: Flight[] }): JSX.Element {
  const roles = unique(flights.flatMap(({ from, to }) => [from, to]));
  const lane = Math.max(LEAST_LANE, WIDTH / roles.length);
  const x = (role: string): number => (roles.indexOf(role) + 0.5) * lane;
  const y = (moment: number): number => TOP + moment * MOMENT;
  const height = y(2 * flights.length);
  const told = flights
    .map(({ name, from, to, racing }) => `${from} sends ${name} to ${to}${racing ? ', racing' : ''}`)
    .join('. ');
  return (
    <div class="diagram-scroller" tabIndex={0}>
      <svg class="diagram" width={roles.length * lane} height={height} role="img" aria-label={told}>
        <defs>
          <ArrowHead id="calm" size={10} />
          <ArrowHead id="racing" size={10} />
        </defs>
        {roles.map((role) => (
          <g key={role}>
            <text class="role" x={x(role)} y={18}>
              {role}
            </text>
            <path class="lifeline" d={`M${x(role)} 28V${height}`} />
          </g>
        ))}
        {flights.map(({ name, from, to, sent, received, racing }) => {
          const [kind, side] = [racing ? 'racing' : 'calm', x(to) > x(from) ? -1 : 1];
          return (
            <g key={sent} class={`flight ${kind}`}>
              <circle cx={x(from)} cy={y(sent)} r={3} />
              <path d={`M${x(from)} ${y(sent)}L${x(to)} ${y(received)}`} marker-end={`url(#${kind})`} />
              <text x={x(from) + 8 * side} y={y(sent) + 4} text-anchor={side < 0 ? 'end' : 'start'}>
                {racing ? `⚠ ${name}` : name}
              </text>
            </g>
          );
        })}
      </svg>
    </div>
  );
}
