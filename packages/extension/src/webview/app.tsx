// The frame: the protocol's name and verdict, the tabs, and the mark that content is out of date.
import type { Status } from '@langshaw/language';
import type { Report } from '@langshaw/server';
import type { JSX } from 'preact';
import { useEffect, useReducer, useState } from 'preact/hooks';
import type { Baseline } from '../baselines';
import type { Tab, Target } from '../explorer/messages';
import { host, listen } from './host';
import { AUDITED, FOUND, freshState, savedOf, type State, type TabProps } from './state';
import { BranchesTab } from './tabs/branches-tab';
import { DiagramTab } from './tabs/diagram-tab';
import { LanesTab } from './tabs/lanes-tab';
import { NetworkTab } from './tabs/network-tab';
import { OutcomesTab } from './tabs/outcomes-tab';
import { PlayTab } from './tabs/play-tab';
import { VisibilityTab } from './tabs/visibility-tab';
import { Waiting } from './use-waiting';

interface Reports {
  current?: Report;
  settled?: Report;
  closed?: boolean;
  /** The last report was about a broken text. */
  broken?: boolean;
}

const TABS: Record<Tab, [label: string, view: (props: TabProps) => JSX.Element]> = {
  diagram: ['Diagram', DiagramTab],
  lanes: ['Lanes', LanesTab],
  outcomes: ['Outcomes', OutcomesTab],
  branches: ['Branches', BranchesTab],
  play: ['Play', PlayTab],
  network: ['Network', NetworkTab],
  visibility: ['Who sees what', VisibilityTab],
};
const MARKS: Record<Status, string> = {
  verifying: '…',
  'safe-and-live': '✓',
  unsafe: '✕',
  'not-live': '■',
  'unmet-requirement': '✕',
  inconclusive: '?',
  'has-errors': '!',
};

export function App(): JSX.Element {
  const [{ state, context }, set] = useState<{ state: State; context: Reports }>({
    state: { ...freshState(''), ...(host.getState() as Partial<State> | undefined) },
    context: {},
  });
  const [compared, setCompared] = useState<{ uri: string; baseline: Baseline } | undefined>(undefined);
  const [waiting, countWaiting] = useReducer((count: number, change: number) => count + change, 0);
  const update = (change: Partial<State>): void => set((old) => ({ ...old, state: { ...old.state, ...change } }));
  useEffect(() => host.setState(savedOf(state)), [state]);
  useEffect(() => {
    const stop = listen((message) => {
      if (message.type === 'show') update(changeFor(message.target));
      if (message.type === 'baseline') setCompared(message);
      if (message.type !== 'context') return;
      set((old) => {
        const same = old.state.uri === message.uri;
        return {
          state: same ? old.state : freshState(message.uri),
          context: nextContext(same ? old.context : {}, message.report, message.closed),
        };
      });
    });
    host.postMessage({ type: 'ready' });
    return stop;
  }, []);

  const { current, settled, closed, broken } = context;
  const status = current?.status ?? 'verifying';
  const View = TABS[state.tab][1];
  const showsVerdict = state.tab === 'lanes' || state.tab === 'network';
  const outOfDate = closed || broken || waiting > 0 || (status === 'verifying' && showsVerdict && current !== settled);
  return (
    <>
      <header>
        <h1>{(current?.name || settled?.name) ?? 'Langshaw'}</h1>
        {!closed && (
          <span class={`verdict ${status}`} role="status">
            {MARKS[status]} {current?.label ?? 'verifying'}
          </span>
        )}
        {waiting > 0 && <span class="faint late">updating…</span>}
      </header>
      {settled && settled.notes.length > 0 && <p class="caveats faint">({settled.notes.join('; ')})</p>}
      <TabList tab={state.tab} onPick={(tab) => update({ tab })} />
      {(closed || broken) && (
        <p class="banner" role="alert">
          {settled && <strong>Out of date. </strong>}
          {closed ? 'The protocol is closed. ' : 'The text has errors. '}
          <button class="link" onClick={() => host.postMessage({ type: 'reveal' })}>
            Go to the text
          </button>
        </p>
      )}
      <section
        id="tab"
        role="tabpanel"
        aria-label={TABS[state.tab][0]}
        class={outOfDate ? 'out-of-date' : ''}
        aria-busy={waiting > 0}
        key={state.uri}
      >
        <Waiting.Provider value={countWaiting}>
          {settled && (
            <View
              state={state}
              update={update}
              report={settled}
              baseline={compared?.uri === state.uri ? compared.baseline : undefined}
              version={current?.verifiable ? current.version : undefined}
            />
          )}
        </Waiting.Provider>
      </section>
    </>
  );
}

function TabList({ tab, onPick }: { tab: Tab; onPick: (tab: Tab) => void }): JSX.Element {
  const tabs = Object.keys(TABS) as Tab[];
  const onKeyDown = (event: KeyboardEvent): void => {
    const move = ({ ArrowRight: 1, ArrowLeft: tabs.length - 1 } as Record<string, number | undefined>)[event.key];
    if (move === undefined) return;
    const next = tabs[(tabs.indexOf(tab) + move) % tabs.length];
    onPick(next);
    document.getElementById(`tab-${next}`)?.focus();
  };
  return (
    <nav role="tablist" onKeyDown={onKeyDown}>
      {tabs.map((name) => (
        <button
          key={name}
          id={`tab-${name}`}
          role="tab"
          aria-selected={name === tab}
          aria-controls="tab"
          tabIndex={name === tab ? 0 : -1}
          onClick={() => onPick(name)}
        >
          {TABS[name][0]}
        </button>
      ))}
    </nav>
  );
}

function nextContext(old: Reports, current: Report | undefined, closed: boolean): Reports {
  const settles =
    current?.verifiable &&
    (current.status !== 'verifying' ||
      current.violations.length > 0 ||
      !old.settled ||
      old.settled.status === 'verifying');
  return {
    current,
    closed,
    settled: settles ? current : old.settled,
    broken: current ? !current.verifiable : old.broken,
  };
}

function changeFor({ tab, violation, query, race, audit }: Target): Partial<State> {
  if (audit) return { tab, audit, shown: AUDITED };
  if (query !== undefined) return { tab, query, shown: FOUND };
  return tab === 'lanes' ? { tab, shown: violation } : { tab, race };
}
