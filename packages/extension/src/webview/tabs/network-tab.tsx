// The message race behind a handshake.
import type { RaceSubject } from '@langshaw/server';
import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { SequenceDiagram } from '../parts/sequence-diagram';
import type { TabProps } from '../state';

export function NetworkTab({ state, update, report }: TabProps): JSX.Element {
  const last = useRef<RaceSubject[] | undefined>(undefined);
  const sound = report.status === 'safe-and-live' || report.status === 'unmet-requirement';
  const races = (last.current = sound ? (report.races ?? last.current) : undefined);
  const race = races?.find(({ id }) => id === state.race) ?? races?.at(0);
  if (!sound) return <p class="note">Message races are looked for once the protocol is safe and live.</p>;
  if (!races) return <p class="note late">Compiling…</p>;
  if (!race) return <p class="note">The compiler found no message race, and added no handshake.</p>;
  return (
    <div class={report.races ? 'network' : 'network out-of-date'}>
      <div class="toolbar">
        <select
          aria-label="Which race"
          value={race.id}
          onChange={(event) => update({ race: event.currentTarget.value })}
        >
          {races.map(({ id, title }) => (
            <option key={id} value={id}>
              {title}
            </option>
          ))}
        </select>
      </div>
      {race.flights.length > 0 && <SequenceDiagram flights={race.flights} />}
      <div class="ending race">
        <p>
          <strong>⚠ {race.story}</strong>
        </p>
        <p>{race.remedy}</p>
      </div>
    </div>
  );
}
