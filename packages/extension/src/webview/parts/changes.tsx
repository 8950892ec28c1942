// What has changed since an earlier text: a row for each family of outcomes, and the rest in sentences.
import { describeFamily, type Family } from '@langshaw/core';
import type { JSX } from 'preact';
import type { Baseline } from '../../baselines';
import type { Asked } from '../use-answer';
import { ENDINGS } from './ending';

export interface ChangedFamily extends Family {
  change: 'gained' | 'lost';
  /** It stays the same through most edits. */
  identity: string;
}

interface Props {
  baseline: Baseline;
  asked: Asked<'changes'>;
  picked?: ChangedFamily;
  onPick: (identity?: string) => void;
}

const MAX_ROWS = 20;

export function changedFamilies({ value }: Asked<'changes'>): ChangedFamily[] {
  return (['gained', 'lost'] as const).flatMap((change) =>
    (value?.outcomes[change] ?? [])
      .slice(0, MAX_ROWS)
      .map((family) => ({ ...family, change, identity: `${change} ${family.ending} ${describeFamily(family)}` })),
  );
}

export function Changes({ baseline, asked, picked, onPick }: Props): JSX.Element | null {
  const { value, problem, pending } = asked;
  const families = changedFamilies(asked);
  const others = value?.sections.filter(({ kind }) => kind !== 'gained' && kind !== 'lost') ?? [];
  const isEmpty = families.length + others.length === 0;
  if (isEmpty && !baseline.isPicked && problem === undefined) return null;
  const untold = (value?.outcomes.gained.length ?? 0) + (value?.outcomes.lost.length ?? 0) > families.length;
  return (
    <div class="changes" role="group" aria-label="Changes" aria-busy={pending}>
      <strong>{baseline.title}:</strong>
      {isEmpty && ` ${problem ?? (pending ? 'comparing…' : 'no verdict, outcome, order or message has changed.')}`}
      {families.map((family) => (
        <button
          key={family.identity}
          class={`way ${family.ending} ${family.change}`}
          aria-pressed={family.identity === picked?.identity}
          onClick={() => onPick(family.identity === picked?.identity ? undefined : family.identity)}
        >
          <b>{ENDINGS[family.ending]}</b>
          <span class="actions">{describeFamily(family)}</span>
          <span class="change">{family.change}</span>
        </button>
      ))}
      {untold && <p class="faint">More outcomes have changed. "langshaw diff --json" lists them.</p>}
      {others.map(({ kind, title, items }) => (
        <details key={kind} open={kind !== 'agents'}>
          <summary>{kind === 'agents' ? items[0].text : title}</summary>
          {items.slice(kind === 'agents' ? 1 : 0).map(({ text }) => (
            <p key={text}>{text}</p>
          ))}
        </details>
      ))}
    </div>
  );
}
