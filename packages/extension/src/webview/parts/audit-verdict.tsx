// What an audit says of one enactment, with links to the rule and to the lines of the logs.
import {
  type AuditStatus,
  culpritOf,
  describeUnconfirmed,
  describeWait,
  type LogPlace,
  printPlaces,
  type Replay,
} from '@langshaw/audit';
import { Fragment, type JSX } from 'preact';
import type { ShownAudit } from '../../explorer/messages';
import { host } from '../host';
import type { Caption } from './enactment';

type Files = ShownAudit['files'];

/** `text` is for exports, which have no links. */
interface Detail {
  text: string;
  view?: JSX.Element;
}

const LEADS: Record<AuditStatus, { mark: string; word: string; style: string }> = {
  violated: { mark: '✕', word: 'Violated.', style: 'unsafe' },
  undecided: { mark: '?', word: 'Undecided.', style: 'stuck' },
  open: { mark: '…', word: 'Open.', style: 'stuck' },
  abandoned: { mark: '■', word: 'Abandoned.', style: 'race' },
  complete: { mark: '✓', word: 'Complete.', style: 'complete' },
};

/** `ruleLine` is where the text has the rule now: null where it has it no more, and undefined while that is not known. */
export function verdictOn(audited: Replay, files: Files, ruleLine?: number | null): Caption {
  const { status, reason, logLines = [], unconfirmed = [], notes, steps, versionName } = audited;
  const { mark, word, style } = LEADS[status];
  const [culprit, wait] = [culpritOf(audited), describeWait(audited, Date.now())];
  const details: Detail[] = [
    ...(culprit === undefined ? [] : [{ text: `At fault: ${culprit}` }]),
    ...(versionName === undefined ? currentRule(ruleLine) : ruleOfVersion(audited, versionName, files)),
    ...(logLines.length === 0 ? [] : [withLinks('In the logs:', logLines, files)]),
    ...(wait === undefined ? [] : [{ text: `It has waited ${wait}` }]),
    ...unconfirmed.map((one) => withLinks(`${describeUnconfirmed(one)} See`, one.logLines, files)),
  ];
  const extent =
    status === 'violated' ? 'as much as the protocol allows, and in red what breaks the rule' : 'one possible order';
  const remark = steps.length > 0 ? [`The lanes show ${extent}.`, ...notes].join(' ') : undefined;
  const view = (
    <div class={`ending ${style}`}>
      <p>
        <strong>{`${mark} ${word}`}</strong> {reason}
      </p>
      <ul>
        {details.map(({ text, view }) => (
          <li key={text}>{view ?? text}</li>
        ))}
      </ul>
      {remark && <p class="faint">{remark}</p>}
    </div>
  );
  const sentences = [`${word} ${reason}`, ...details.map(({ text }) => text), ...notes];
  return { view, sentences, isBad: status === 'violated' };
}

function currentRule(line?: number | null): Detail[] {
  if (line === undefined) return [];
  if (line === null) return [{ text: 'The text no longer has the rule' }];
  const view = (
    <>
      The rule is on{' '}
      <button class="link" onClick={() => host.postMessage({ type: 'reveal', line })}>
        line {line}
      </button>
    </>
  );
  return [{ text: `The rule is on line ${line}`, view }];
}

function ruleOfVersion({ protocolLine: line }: Replay, name: string, files: Files): Detail[] {
  if (line === undefined) return [{ text: `It was judged by the version in ${name}` }];
  if (/\.json$/i.test(name)) return [{ text: `The rule is on line ${line} of the source in ${name}` }];
  return [withLinks('The rule is at', [{ log: name, line }], files)];
}

function withLinks(lead: string, places: LogPlace[], files: Files): Detail {
  const links = places.map(({ log, line }, index) => (
    <Fragment key={index}>
      {index > 0 ? ', ' : ' '}
      <button class="link" onClick={() => host.postMessage({ type: 'revealLine', file: files[log], line })}>
        {printPlaces([{ log, line }])}
      </button>
    </Fragment>
  ));
  return {
    text: `${lead} ${printPlaces(places)}`,
    view: (
      <>
        {lead}
        {links}
      </>
    ),
  };
}
