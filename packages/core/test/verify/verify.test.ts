import { describe, expect, onTestFinished, test } from 'vitest';
import { chain, committee, haggle, pipeline, ring, seating } from '../../../../test/support/families';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { describeUnmet, describeUnsafe } from '../../src/verify/describe';
import { find } from '../../src/verify/find';
import { isSafeAndLive } from '../../src/verify/verification';
import { verify } from '../../src/verify/verify';

/** All that the verifier has to say, in sentences. */
function told(what: string, body: string): string[] {
  const protocol = protocolOf(snippet(what, body));
  const { safety, liveness, deadActions } = verify(protocol);
  return [
    ...safety.violations.map(describeUnsafe),
    ...liveness.violations.map((unmet) => describeUnmet(protocol, unmet)),
    ...deadActions.map(({ action, text }) => `dead ${action}: ${text}`),
  ];
}

describe("where the paper's reduction is not exact", () => {
  test('two actions that nogo each other can share a step', () => {
    expect(told('C or D', 'P: A(ID) C(ID, A); Q: B(ID) D(ID, B); nogo; A -/> B; B -/> A; A -/> D; B -/> C')).toEqual([
      'After B and A, nothing can meet "C or D". C is blocked by B (nogo, line 11). D is blocked by A (nogo, line 10).',
    ]);
  });

  test('so can a longer nogo cycle', () => {
    expect(
      told(
        'A or B or C',
        'P: A(ID) X(ID, A, B, C); Q: B(ID) Y(ID, X); R: C(ID) Z(ID, X); nogo; A -/> B; B -/> C; C -/> A; nono Y Z',
      ),
    ).toEqual(['Y and Z can both happen: after A, B and C at once, then X, Q performs Y while R performs Z.']);
  });

  test('a bystander that binds the ranked attribute opens a race', () => {
    const body = 'P: A(ID, x); Q: B(ID, x); sayso P > Q: x; nono A B';
    expect(told('A or B', body)).toEqual([]);
    expect(told('A or B', `Q: C(ID, x); ${body}`)).toEqual([
      'A and B can both happen: after C, P performs A while Q performs B.',
    ]);
  });

  test('such a bystander can also open a step of two actions that nogo each other', () => {
    const body =
      'P: A(ID, x) Y(ID, A, B); Q: B(ID, x) Z(ID, A, B) C(ID, x); sayso P > Q: x; nogo A -/> B; B -/> A; nono Y Z';
    expect(told('A or B', body)).toEqual([
      'Y and Z can both happen: after C, then A and B at once, P performs Y while Q performs Z.',
    ]);
    const contended = `R: V(ID) W(ID); ${body.replace('Y(ID, A, B)', 'Y(ID, A, B, V or W)')}; V W; nogo C -/> W`;
    expect(told('A or B', contended)).toEqual([
      expect.stringMatching(/^Y and Z can both happen: .*C.*A and B at once/),
    ]);
  });

  test('a second binding of a key opens a race', () => {
    const protocol = protocolOf(
      snippet('X or Y', 'P: Yes(ID, K key) No(ID, K); Q: X(ID, Yes); R: Y(ID, No); nono; Yes No; X Y'),
    );
    const { safety } = verify(protocol);
    expect(describeUnsafe(safety.violations[0])).toMatch(
      /Yes for K (\d).*No for K (?!\1)\d|No for K (\d).*Yes for K (?!\2)\d/,
    );
  });
});

test('two states with the same actions to come are not merged where different parts of the question are open', () => {
  const protocol = protocolOf(snippet('Y', 'P: A(ID) B(ID); Q: X(ID, A or B) Y(ID, A or B); nono A B; nogo Y -/> X'));
  const only = (first, wanted, unwanted) => ({ all: [first, wanted, { not: unwanted }] });
  for (const [a, b] of ['AB', 'BA'])
    expect(find(protocol, { any: [only(a, 'X', 'Y'), only(b, 'Y', 'X')] }).result).toBe('found');
});

test('every unsafe pair of one line has its own counterexample', () => {
  expect(told('A or B or C', 'P: A(ID); Q: B(ID) C(ID); nono A B C')).toEqual([
    'A and B can both happen: at the very start, P performs A while Q performs B.',
    'A and C can both happen: at the very start, P performs A while Q performs C.',
  ]);
});

test('a stuck clause leads with its cause', () => {
  expect(told('C', 'P: A(ID, x) B(ID); Q: C(ID, x); sayso P: x; nono A B')).toEqual([
    'After B, nothing can meet "C". C needs A, which is blocked by B (nono, line 8).',
  ]);
});

test('a cycle of waiting is named in order, and once', () => {
  expect(told('A or B', 'R: S(ID); P: A(ID, B); Q: B(ID, C) C(ID, A)')[0]).toBe(
    'Nothing can meet "A or B". A is caught in a cycle of waiting: A → B → C → A.',
  );
});

test('a dead action comes with its reason', () => {
  expect(told('A or B', 'P: A(ID) B(ID); Q: C(ID, A, B); nono A B')).toEqual([
    'dead C: it waits for A and B, and no enactment has them all',
  ]);
  expect(told('A', 'P: A(ID) B(ID, A); nogo A -/> B')).toEqual([
    'dead B: every way to what it waits for also blocks it. For example, B is blocked by A (nogo, line 6)',
  ]);
});

describe('the way to one unsafe pair, tried on the next', () => {
  const second = (waits: string, nogo = '') =>
    told(
      'X or Y',
      `P: X(ID, x) Y(ID, x) W(ID); Q: A(ID, x) C(ID, x); R: B(ID) D(ID${waits}); sayso P: x; nono; A B; C D${nogo}`,
    ).slice(1);
  const after = (lead: string) => [`C and D can both happen: after ${lead}, Q performs C while R performs D.`];

  test('is used where it fits', () => expect(second('')).toEqual(after('X')));
  test('is not used where it leaves an action to spare', () => expect(second(', Y')).toEqual(after('Y')));
  test('is not used where it blocks one of the pair', () => expect(second('', '; nogo X -/> D')).toEqual(after('Y')));
  test('is not used where it blocks what the pair waits for', () =>
    expect(second(', W', '; nogo X -/> W')).toEqual(after('W, then X')));
  test('does not make a safe pair unsafe', () => expect(second('', '; nogo X -/> D; Y -/> D')).toEqual([]));
});

describe('size', () => {
  test('a chain of 5,000 actions overflows no stack, whether it holds or sticks', () => {
    expect(isSafeAndLive(verify(protocolOf(chain(5000)), { seconds: 100 }))).toBe(true);
    const stuck = protocolOf(`${chain(5000)}do North: Quit(ID)\nnogo Quit -/> Hop1`);
    expect(describeUnmet(stuck, verify(stuck, { seconds: 100 }).liveness.violations[0])).toMatch(
      /^After Quit, .* Hop5000 needs Hop1, which is blocked by Quit/,
    );
  });

  test.each([pipeline, committee, haggle, ring])(
    'the nodes explored grow with the actions, not with their orders: %o',
    (family) => {
      const result = verify(protocolOf(family(300)), { seconds: 100 });
      expect(isSafeAndLive(result)).toBe(true);
      expect(result.stats.nodes).toBeLessThan(1000);
    },
  );
});

describe('limits', () => {
  const hard = seating(14);

  /** A clock that each reading moves on, so that a time limit falls at the same point on every machine. */
  function useCountingClock(msPerReading: number) {
    let now = 0;
    const { now: real } = performance;
    performance.now = () => (now += msPerReading);
    onTestFinished(() => void (performance.now = real));
  }

  test('time ends in inconclusive, with progress on the way that never says "holds"', () => {
    useCountingClock(0.5);
    const progress = [];
    const result = verify(protocolOf(hard), { seconds: 1, onProgress: (soFar) => progress.push(soFar.safety.verdict) });
    expect(result).toMatchObject({ safety: { verdict: 'inconclusive' }, stoppedBy: 'time' });
    expect(result.stats.nodes).toBeGreaterThan(0);
    expect(new Set(progress)).toEqual(new Set(['inconclusive']));
  });

  test('a report of progress stays small, and the result has every pair', () => {
    const names = Array.from({ length: 40 }, (_, index) => `Shout${index}`);
    const protocol = protocolOf(
      `${hard}do\n${names.map((name, index) => `${index % 2 ? 'Cook' : 'Usher'}: ${name}(ID)`).join('\n')}\nnono ${names.join(' ')}`,
    );
    useCountingClock(0.02);
    const sizes = [];
    const result = verify(protocol, { seconds: 3, onProgress: (soFar) => sizes.push(soFar.safety.violations.length) });
    expect([Math.max(...sizes), result.safety.violations.length]).toEqual([200, 400]);
  });

  test('memory ends in inconclusive, and a violation that was found is still reported', () => {
    const result = verify(protocolOf(`${hard}do Cook: Burn(ID)\nnono Burn Close`), { seconds: 100, megabytes: 2 });
    expect(result).toMatchObject({
      safety: { verdict: 'violated', violations: [{ actions: ['Close', 'Burn'] }] },
      stoppedBy: 'memory',
    });
  });

  test('find is inconclusive at a limit, never "none"', () => {
    expect(find(protocolOf(hard), 'Serve', { seconds: 100, megabytes: 0.6 })).toEqual({ result: 'inconclusive' });
  });
});

describe('several keys', () => {
  const MARKS = ['Red', 'Green', 'Blue', 'Grey'];
  const fourMarks = snippet(
    'ID',
    `P: Open(ID) ${MARKS.map((mark) => `${mark}(ID, K key, Open)`).join(' ')} Stop(ID, Open); Q: Alarm(ID, ${MARKS.join(', ')}); nono; ${MARKS.join(' ')}; Alarm Stop`,
  );

  test('a race that needs four bindings is found, with just four', () => {
    const [{ steps }] = verify(protocolOf(fourMarks)).safety.violations;
    expect(
      steps
        .flat()
        .flatMap(({ keys }) => keys?.K ?? [])
        .sort(),
    ).toEqual([1, 2, 3, 4]);
  });

  test('a late binding that is stuck is named', () => {
    const body = 'P: Open(ID) Add(ID, Line key, Open); Q: Pack(ID, Line, Add) Bill(ID, Pack); nogo Bill -/> Pack';
    expect(told('Line key, Pack', body)).toEqual([expect.stringMatching(/Pack for Line \d is blocked by Bill/)]);
  });

  test('nested keys hold for any number, and others for the number asked for', () => {
    const verdicts = (body, bindings) => {
      const { safety, liveness } = verify(protocolOf(snippet('C', body)), { bindings });
      return [safety.bindings, liveness.bindings];
    };
    const crossed = 'P: A(ID, K key) B(ID, L key); Q: C(ID, K, L, A, B)';
    expect(verdicts('P: A(ID) B(ID, K key, A); Q: C(ID, K, B)')).toEqual(['any', 'any']);
    expect([verdicts(crossed), verdicts(crossed, 3)]).toEqual([
      [2, 2],
      [3, 3],
    ]);
  });
});
