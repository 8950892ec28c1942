// What generated agents do on the real adapter, compared with the source. test/agents runs them as processes.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { DEEP_KEYS, protocols, runs, SIBLING_KEYS } from '../../packages/core/test/support/arbitrary';
import { Exhaustive } from '../../packages/core/test/support/exhaustive';
import { nestedGatherings, soundGatherings } from '../../packages/core/test/support/gatherings';
import { inVenv } from '../../scripts/lib/python.mjs';
import { committee, haggle, SMALL } from '../support/families';
import { EXAMPLES, protocolOf, snippet, TIDY } from '../support/texts';
import { awkwardTexts, isDeployable, projectOf, runInVenv, stateAfter, textOf } from './support';
import fc from 'fast-check';

const HANDSHAKE = snippet('B or C', 'P: A(ID) B(ID, A, x); Q: C(ID, A, x); sayso P > Q: x; nono B C; nogo B -/> C');
const LATCH = snippet('C or D', 'P: A(ID) C(ID, K, B) D(ID, A); Q: B(ID, K key, A, x); sayso Q: x; nono C D');
const DEEP = snippet('E', 'P: A(ID) B(ID, K key, A) E(ID, D); Q: C(ID, K, L key, B, x); R: D(ID, K, L, x); sayso Q: x');
const DECIDERS_LATCH = snippet(
  'D',
  'P: A(ID) B(ID, A, x); Q: C(ID, K key, A, x) D(ID, C or B); sayso P > Q: x; nono B C; nogo D -/> C; #@ optional B',
);
const RANKED = snippet('B', 'P: A(ID) C(ID, A, x); Q: B(ID, A, x); sayso P > Q: x');
const SECRETS = EXAMPLES['parcel-order'].replace('Ship(ID, item)', 'Ship(ID, item, Pay)');

function expectComplete(text: string, count: number, ...flags: string[]) {
  const enactments = projectOf(text).enactments(count, ...flags);
  expect(enactments).toHaveLength(count);
  for (const events of enactments)
    expect({ state: stateAfter(protocolOf(text), events), events, text }).toEqual({ state: 'complete', events, text });
  return enactments;
}

describe('what the agents do is a finished and complete state of the source', () => {
  const examples = Object.entries({ ...EXAMPLES, 'parcel-order': SECRETS }).filter(([, text]) => isDeployable(text));
  const others = {
    rankings: SMALL,
    handshakes: haggle(9),
    'many "or" items': committee(14),
    'a latch': LATCH,
    "a decider's latch": DECIDERS_LATCH,
  };
  test.each([...examples, ...Object.entries(others)])('with %s', (_, text) => void expectComplete(text, 20));

  test('with three nested keys, each of which gets one binding or two', () => {
    const labels = expectComplete(DEEP, 30).flatMap((events) => events.map(({ keys }) => JSON.stringify(keys)));
    expect(labels).toContain('{"K":2,"L":2}');
  });

  test.each([
    ['one key', { secondKey: 0 }],
    ['three nested keys', { secondKey: 1, keySets: DEEP_KEYS }],
    ['two inner keys', { secondKey: 1, keySets: SIBLING_KEYS }],
  ])('with random protocols, awkward names and %s', (_, shape) => {
    const texts = fc.sample(awkwardTexts(protocols({ maxActions: 5, ...shape })).filter(isDeployable), runs(8));
    for (const text of texts) expectComplete(text, 10);
  });
});

test.each([
  ['one inner key', soundGatherings()],
  ['two nested keys', nestedGatherings()],
])('agents keep "each" and "one" through loss and restarts, with %s', (_, arbitrary) => {
  const texts = arbitrary.map((protocol) => textOf(protocol)).filter(isDeployable);
  for (const text of fc.sample(texts, runs(8))) expectComplete(text, 15, '--loss', '0.3', '--restarts', '0.2');
});

test.each([HANDSHAKE, LATCH, DEEP, SMALL, SECRETS])('that still holds with lost messages and restarts (%#)', (text) => {
  expectComplete(text, 30, '--loss', '0.3', '--restarts', '0.2');
});

test('the generated test passes, whatever the protocol', () => {
  const texts = fc.sample(awkwardTexts(protocols({ maxActions: 5, secondKey: 0.5 })).filter(isDeployable), runs(12));
  for (const text of [...texts, HANDSHAKE, LATCH, SMALL]) {
    const { status, stdout } = runInVenv('pytest', [], projectOf(text).cwd);
    expect(status, stdout + text).toBe(0);
  }
});

test.each([TIDY, HANDSHAKE, SMALL])('over the runs, each outcome of a small protocol appears (%#)', (text) => {
  const plain = new Exhaustive(protocolOf(text));
  const outcomes = plain.states().filter((state) => plain.isFinished(state));
  const seen = expectComplete(text, 60).map((events) => events.map(({ action }) => action).sort());
  expect(new Set(seen.map(String))).toEqual(
    new Set(outcomes.map((state) => String(state.map(({ action }) => action.name).sort()))),
  );
});

test('the same seed gives the same run', () => {
  const { simulate } = projectOf(SMALL);
  const [first, again, other] = ['4', '4', '5'].map((seed) => simulate('--seed', seed, '--enactments', '9').stdout);
  expect(first).toMatch(/^Enactment 1\n {2}Traveller: Enquire {2}route="some route"\n/);
  expect([again === first, other === first]).toEqual([true, false]);
});

describe("a role's own code", () => {
  test('hands an attribute down by leaving it out', () => {
    const { edit, simulate } = projectOf(RANKED);
    edit('roles/q.py', (code) => code.replace('"some x"', '{"by": ["Q", 0]}'));
    expect(simulate().stdout).toContain('Q: B  x="some x"');
    edit('roles/p.py', (code) => code.replace('x="some x"', ''));
    expect(simulate().stdout).toContain('P: C\n  Q: B  x={"by": ["Q", 0]}');
  });

  test.each([
    ['by awaiting', 'async def', 'await __import__("asyncio").sleep(0.05)\n        return actions.B(x=1)'],
    ['from a thread', 'def', '__import__("threading").Timer(0.05, view.perform, [actions.B(x=1)]).start()'],
  ])('decides later, %s', (_, keyword, body) => {
    const { edit, enactments } = projectOf(RANKED);
    edit('roles/q.py', (code) => code.replace('def decide_b', `${keyword} decide_b`).replace(/return .*/, body));
    expect(enactments(2).map(({ length }) => length)).toEqual([3, 3]);
  });

  test('starts further bindings, and sees each', () => {
    const { edit, simulate } = projectOf(snippet('B', 'P: A(ID) B(ID, Dish key, A)'));
    const more = 'if len(view.each("Dish")) < 3:\n            view.another("Dish")\n        $&';
    edit('roles/p.py', (code) => code.replace('return actions.B', more));
    const { status, stdout } = simulate('--enactments', '1');
    expect([status, stdout.match(/B for Dish \d/g).length]).toEqual([0, 4]);
  });

  test('is reported with its role and action where it raises, and the other enactments go on', () => {
    const { edit, simulate } = projectOf(RANKED);
    const failOnce = 'if not hasattr(self, "failed"):\n            self.failed = True\n            1 / 0\n        $&';
    edit('roles/q.py', (code) => code.replace('return actions', failOnce));
    const { status, stdout, stderr } = simulate('--patience', '0');
    expect(stderr).toMatch(/^Q failed while deciding on B, in decide_b:\n[^]*q\.py[^]*ZeroDivisionError/);
    expect(stdout).toContain('Q failed while deciding on B, in decide_b: ZeroDivisionError');
    expect([status, stdout.split('\n').at(-2)]).toEqual([1, '2 of 3 enactments are complete.']);
  });

  test('is named where it leaves an enactment stalled', () => {
    const { edit, simulate } = projectOf(RANKED);
    edit('roles/q.py', (code) => code.replace(/return .*/, 'return None'));
    expect(simulate('--patience', '0').stdout).toContain('Stalled with "B" unmet. Q could perform B, and did not.');
  });

  test.each([
    ['actions.B(x=None)', 'B needs a value for x'],
    ['actions.B(x={1})', 'not JSON serializable'],
    ['actions.A()', 'is no action of Q'],
    ['True', 'is no action of Q'],
  ])('is told what is wrong with the decision %s', (decision, problem) => {
    const { edit, simulate } = projectOf(RANKED);
    edit('roles/q.py', (code) => code.replace(/return .*/, `return ${decision}`));
    expect(simulate('--enactments', '1', '--patience', '0')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining(problem),
    });
  });
});

test('run.py names what keeps it from starting', () => {
  const { cwd, edit } = projectOf(RANKED);
  const failure = (...args: string[]) => {
    const { status, stderr } = runInVenv('python', ['run.py', ...args], cwd);
    return `${status} ${stderr.trim()}`;
  };
  expect(failure('Nobody')).toBe('2 Nobody is no role of this protocol. The roles are P, Q, R.');
  expect(failure('Q', '--start', '1')).toBe('2 Q cannot open an enactment. P can.');
  edit('roles/p.py', (code) => `${code}\n(`);
  expect(failure('P')).toMatch(/^2 Cannot load P from roles\/p\.py: SyntaxError[^\n]*$/);
  edit('addresses.json', () => '{}');
  expect(failure('Q')).toMatch(/^2 addresses\.json needs a "host" and a "port" for each role/);
});

test('simulate.py ends quietly when the reader of its output has gone', async () => {
  const child = spawn(inVenv('python'), ['simulate.py'], { cwd: projectOf(TIDY).cwd });
  child.stdout.destroy();
  const complaints = child.stderr.toArray();
  expect([await once(child, 'exit'), (await complaints).join('')]).toEqual([[141, null], '']);
});
