// The real `bspl` package, and what its agents did as a state of the source.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { compile, isSafeAndLive, printEvent, verify, type Event, type Protocol } from '@langshaw/core';
import { analyse, hasErrors } from '@langshaw/language';
import { expect } from 'vitest';
import { folderWith } from '../../packages/cli/test/support';
import { Model } from '../../packages/core/src/semantics/model';
import { Run } from '../../packages/core/src/semantics/run';
import { schedule } from '../../packages/core/src/semantics/schedule';
import { inVenv } from '../../scripts/lib/python.mjs';
import fc from 'fast-check';

export function runInVenv(program: string, args: string[], cwd?: string, venv?: { folder: string }) {
  const env = { ...process.env, PYTHONUTF8: '1' };
  return spawnSync(inVenv(program, venv), args, { cwd, env, encoding: 'utf8', timeout: 120_000, maxBuffer: 2 ** 28 });
}

/** What the parser of Langshaw's authors reads in each text, or null where it refuses it. */
export function readByAuthors(texts: string[]) {
  const { cwd } = folderWith({ 'texts.json': JSON.stringify(texts) });
  const { stdout, stderr } = runInVenv('python', [resolve('test/bspl/load_langshaw.py'), 'texts.json'], cwd);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

export function isDeployable(text: string): boolean {
  const { protocol, findings } = analyse(text);
  const verification = hasErrors(findings) ? undefined : verify(protocol);
  return !!verification && isSafeAndLive(verification) && !compile(protocol, verification).flaw;
}

/** Generates the agents of a protocol with the built command. */
export function projectOf(text: string) {
  const folder = folderWith({ 'source.lsh': text });
  const { status, stderr } = folder.spawn('agents source.lsh --out-dir out');
  expect(status, stderr + text).toBe(0);
  const cwd = join(folder.cwd, 'out');
  const simulate = (...args: string[]) => runInVenv('python', ['simulate.py', ...args], cwd);
  const edit = (file: string, change: (code: string) => string) =>
    writeFileSync(join(cwd, file), change(readFileSync(join(cwd, file), 'utf8')));
  /** Each message passes through the real adapter. */
  const enactments = (count: number, ...flags: string[]): Event[][] => {
    const program = [resolve('test/agents/adapter_check.py'), 'simulate.py', '--enactments', String(count), '--json'];
    const { status, stdout, stderr } = runInVenv('python', [...program, ...flags], cwd);
    expect({ status, stderr, text }).toEqual({ status: 0, stderr: '', text });
    return JSON.parse(stdout).enactments.map(({ actions }) => actions);
  };
  return { cwd, simulate, edit, enactments };
}

/** How the source stands once just these events have happened. */
export function stateAfter(protocol: Protocol, events: Event[]): string {
  const run = new Run(new Model(protocol, 2));
  const labels = run.model.instances.map(({ id }) => printEvent(run.model.eventOf(id)));
  const ids = events.map((event) => labels.indexOf(printEvent(event)));
  const steps = ids.includes(-1) || new Set(ids).size < ids.length ? undefined : schedule(run, ids);
  if (!steps) return 'unreachable';
  for (const step of steps) run.perform(step);
  if (run.brokenPairs().length > 0) return 'unsafe';
  return !run.isFinished() ? 'unfinished' : run.isComplete() ? 'complete' : 'stuck';
}

const AWKWARD_NAMES = (
  'in_total opt-out key_account out_date nil_x any_size opt-in in_ private_x protocol_x roles parameters private ' +
  'in out nil any opt system schema self class None import pay-later pay_later PayLater Role View actions Act ' +
  'Nonesuch True @home a@b a@b@c x@Role done0 Ask Ask2 __proto__ constructor _ 1st 2 con Größe 価格 Цена दाम ﬁle file x² 𠮷野 می\u200Cخرم'
).split(' ');

/** The same protocol as text, with names that trouble a parser or Python. */
export function awkwardTexts(protocols: fc.Arbitrary<Protocol>): fc.Arbitrary<string> {
  const names = fc.noShrink(fc.noBias(fc.shuffledSubarray(AWKWARD_NAMES, { minLength: 25 })));
  const titles = fc.constantFrom(
    'protocol_x',
    'None left',
    'Protocol 2.0',
    'a """ b \\',
    '価格 {x}',
    "it's; import os",
    '???',
  );
  return fc.tuple(protocols, names, titles).map(([protocol, pool, title]) => {
    const given = new Map<string, string>();
    const rename = (name: string) => given.set(name, given.get(name) ?? pool[given.size]).get(name);
    return textOf({ ...protocol, name: title }, rename);
  });
}

export function textOf(protocol: Protocol, rename = (name: string) => name): string {
  const show = (condition): string =>
    typeof condition === 'string'
      ? rename(condition)
      : `(${(condition.any ?? condition.all).map(show).join(condition.any ? ' or ' : ' and ')})`;
  const item = (condition) => show(condition) + (protocol.keys.includes(condition) ? ' key' : '');
  const action = ({ role, name, keys, attributes, waits, one, each = [] }) => {
    const ownKeys = keys.map((key) => (key === one ? 'one ' : '') + item(key));
    const gathered = each.map(({ condition }) => `each ${show(condition)}`);
    const items = [...ownKeys, ...[...attributes, ...waits].map(show), ...gathered];
    return `${rename(role)}: ${rename(name)}(${items.join(', ')})`;
  };
  const sections = {
    who: [protocol.roles.map(rename).join(', ')],
    what: [protocol.what.map(item).join(', ')],
    do: protocol.actions.map(action),
    sayso: protocol.sayso.map(({ ranking, attribute }) => `${ranking.map(rename).join(' > ')}: ${rename(attribute)}`),
    nono: protocol.nono.map(({ actions }) => actions.map(rename).join(' ')),
    nogo: protocol.nogo.map(({ source, target }) => `${rename(source)} -/> ${rename(target)}`),
  };
  const lines = Object.entries(sections).flatMap(([word, items]) => [word, ...items.map((line) => `  ${line}`)]);
  const optional = protocol.actions.flatMap(({ name, isOptional }) =>
    isOptional ? [`#@ optional ${rename(name)}`] : [],
  );
  return [protocol.name, ...lines, ...optional, ''].join('\n');
}
