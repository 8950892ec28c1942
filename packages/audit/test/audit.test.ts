import { describe, expect, test, vi } from 'vitest';
import { protocolOf, snippet } from '../../../test/support/texts';
import { sceneOf } from '../../core/src/explore/scene';
import { lineOfRule } from '../src/report/rule';
import { describeComplaint, describeUnconfirmed, describeWait, titleOf } from '../src/report/wording';
import { audit, auditBy, present, subjectOf } from './support';

const ACTIONS = 'P: Order(ID); Q: Ship(ID, Order); Q: Stop(ID, Order); P: Pay(ID, Ship)';
const SALE = protocolOf(snippet('Pay or Stop', `${ACTIONS}; nono Ship Stop`));
const act = (role, action, more = {}) => ({ role, action, keys: { ID: 17 }, ...more });
const [ORDER, SHIP, STOP, PAY] = [act('P', 'Order'), act('Q', 'Ship'), act('Q', 'Stop'), act('P', 'Pay')];
const [P, Q] = present(['P', 'Q']);
const each = (more, ...lines) => lines.map((line) => ({ ...line, ...more }));
const reportOn = (logs) => audit(SALE, logs).report();
const statuses = ({ enactments }) => enactments.map(({ status }) => status);

const [EARLIER, LATER] = ['aaaaaaaaaaaa', 'bbbbbbbbbbbb'];

describe('parties', () => {
  const [ANN, BOB] = ['ann', 'bob'].map((party) => ({ parties: { P: party, Q: 'Q' } }));

  test('two of them with one key have two enactments, and the one at fault is named', () => {
    const { enactments } = reportOn([...each(ANN, ORDER, SHIP, PAY), ...each(BOB, ORDER, PAY)]);
    expect(enactments).toMatchObject([
      { status: 'violated', role: 'P', party: 'bob', ...BOB },
      { status: 'complete', ...ANN },
    ]);
    expect(titleOf(enactments[0])).toBe('ID 17 with bob as P');
  });

  test('a party that is left out has the name of its role', () => {
    const lines = [ORDER, { ...SHIP, parties: { Q: 'Q' } }, { ...PAY, parties: { Q: 'Q', P: 'P' } }];
    expect(statuses(reportOn(lines))).toEqual(['complete']);
  });

  test('the log of one says nothing about another', () => {
    const [ann, q] = [
      [
        { ...P, party: 'ann' },
        { role: 'P', event: 'violation' },
      ],
      each(BOB, SHIP),
    ];
    expect(reportOn({ ann, q, other: [{ ...SHIP, keys: { ID: 18 } }] })).toMatchObject({
      enactments: [{ status: 'open' }, { status: 'open' }],
      summary: { unseenParties: ['bob', 'P'].map((party) => ({ role: 'P', party })) },
    });
    expect(statuses(reportOn({ q, bob: [{ ...P, party: 'bob' }] }))).toEqual(['violated']);
    expect(statuses(reportOn({ q, bob: [{ ...P, party: 'bob' }], ann: [...ann, '{"role":"P'] }))).toEqual(['violated']);
    expect(statuses(reportOn({ q, bob: [{ ...P, party: 'bob' }, '{'] }))).toEqual(['undecided']);
  });

  test('a pruned history may lack a whole enactment, but not a part of one', () => {
    const pruned = { role: 'Q', event: 'history', pruned: true };
    expect(statuses(reportOn([ORDER, PAY, pruned]))).toEqual(['complete']);
    expect(statuses(reportOn([ORDER, PAY, pruned, act('Q', null, { event: 'ends' })]))).toEqual(['violated']);
  });
});

describe('versions', () => {
  const NEW = { ...subjectOf(SALE), version: LATER };
  const OLD = { ...subjectOf(protocolOf(snippet('Pay or Stop', ACTIONS))), name: 'old.lsh', version: EARLIER };
  const reportBy = (subjects, lines) => auditBy(subjects, lines).report();
  const both = (version, ID = 17) => each({ version, keys: { ID } }, ORDER, SHIP, STOP);

  test('each enactment is judged by its own, and one that names none by the first', () => {
    const { enactments } = reportBy([NEW, OLD], [...both(EARLIER, 1), ...both(LATER, 2), ...both(undefined, 3)]);
    expect(enactments.map(({ keys, status, version }) => [keys.ID, status, version])).toEqual([
      [2, 'violated', LATER],
      [3, 'violated', undefined],
      [1, 'complete', EARLIER],
    ]);
  });

  test('a line that names none has that of its enactment, whichever line comes first', () => {
    const lines = [ORDER, SHIP, { ...STOP, version: EARLIER }];
    for (const order of [lines, lines.toReversed()])
      expect(statuses(reportBy([NEW, OLD], order))).toEqual(['complete']);
  });

  test('that holds where the versions have other keys, or one is not given', () => {
    const renamed = { ...OLD, protocol: protocolOf(snippet('Pay or Stop', ACTIONS).replaceAll('ID', 'No')) };
    const lines = [1, 2].flatMap((No) => each({ keys: { No } }, ORDER, { ...SHIP, version: EARLIER }, PAY));
    expect(statuses(reportBy([NEW, renamed], lines))).toEqual(['complete', 'complete']);
    expect(statuses(reportBy([NEW], lines))).toEqual(['undecided', 'undecided']);
  });

  test.each([
    [
      [NEW],
      both(EARLIER),
      `It ran on version ${EARLIER}, which the audit was not given. The protocol is version ${LATER}.`,
    ],
    [
      [{ ...NEW, version: undefined, job: { protocol: SALE, limits: NEW.limits } }],
      both(LATER),
      `It ran on version ${LATER}, which the audit was not given. The protocol has no version, because it cannot be compiled. It has errors.`,
    ],
    [
      [NEW, { name: 'protocol.json', version: EARLIER }],
      both(EARLIER),
      `It ran on version ${EARLIER}, whose text is not in protocol.json. Its .lsh file is needed.`,
    ],
    [
      [NEW, OLD],
      [...both(EARLIER), ...both(LATER)],
      `Its lines name the versions ${EARLIER} and ${LATER}, and the logs cannot show whose rules it had to keep.`,
    ],
  ])('without its one version, an enactment is undecided: %#', (subjects, lines, reason) => {
    const [enactment] = reportBy(subjects, [...lines, act('P', 'Unheard')]).enactments;
    expect([enactment.status, enactment.reason, enactment.role]).toEqual(['undecided', reason, undefined]);
  });

  test('fields of another form, which a log may have under these names, do no harm', () => {
    const own = each({ version: '2.1', parties: ['x'] }, ORDER, SHIP, STOP);
    const numbered = each({ version: 1, parties: 2 }, ORDER, SHIP, STOP);
    for (const lines of [own, numbered]) expect(reportBy([NEW], lines)).toEqual(reportBy([NEW], [ORDER, SHIP, STOP]));
  });

  test('a version is worked out once, and only if a line names one', () => {
    const compiles = vi.fn(() => NEW.job);
    const subject = Object.defineProperty({ ...NEW, version: undefined }, 'job', { get: compiles });
    reportBy([subject], both(undefined));
    expect(compiles).not.toHaveBeenCalled();
    reportBy([subject], [...both(LATER), ...both(EARLIER, 2)]);
    expect(compiles).toHaveBeenCalledOnce();
  });
});

test('an abandoned enactment has that status, unless it is violated', () => {
  const abandoned = act('Q', null, { event: 'abandoned', peer: 'ann', reason: 'no\nanswer' });
  expect(reportOn([ORDER, abandoned]).enactments).toEqual([
    { keys: { ID: 17 }, status: 'abandoned', reason: 'ann abandoned it: "no\\nanswer".', abandonedBy: 'ann' },
  ]);
  const others = [[], [ORDER, STOP], [ORDER, PAY]].map((lines) => statuses(reportOn([...lines, abandoned])));
  expect(others).toEqual([['abandoned'], ['abandoned'], ['violated']]);
});

test("a refused message is its receiver's claim, and shows no action", () => {
  const refusal = act('Q', 'Pay', { event: 'violation', peer: 'ann', reason: 'Too early', version: 'cccccccccccc' });
  const { enactments, complaints } = reportOn([ORDER, refusal, refusal, { role: 'Q', event: 'violation', keys: {} }]);
  expect([enactments.map(({ status }) => status), complaints.map(describeComplaint)]).toEqual([
    ['open'],
    ['Q says that it refused a message from ann about Pay in ID 17: "Too early".', 'Q says that it refused a message.'],
  ]);
});

test("an action that its performer's own log lacks is noted", () => {
  const lines = [ORDER, act('P', 'Ship', { event: 'hears' }), PAY];
  const [{ status, unconfirmed }] = reportOn([...lines, Q]).enactments;
  expect([status, unconfirmed.map(describeUnconfirmed), unconfirmed[0].logLines]).toEqual([
    'complete',
    ['P heard of Ship, but the log of Q lacks it.'],
    [{ log: 'log', line: 2 }],
  ]);
  for (const more of [[], [SHIP], [Q, '{']])
    expect(reportOn([...lines, ...more]).enactments[0].unconfirmed).toBeUndefined();
});

test('an open enactment has waited since its last action, and clocks order nothing', () => {
  const at = (time, line) => ({ ...line, time: `2026-03-01T${time}` });
  const timer = act('Q', null, { event: 'timer' });
  const [open] = reportOn([at('10:00:00+01:00', ORDER), at('08:00:00Z', SHIP), at('12:30:00Z', timer)]).enactments;
  expect(open).toMatchObject({ status: 'open', since: '2026-03-01T09:00:00.000Z', waitedSeconds: 12_600 });
  expect(describeWait(open, Date.parse('2026-03-04'))).toBe(
    '3 hours when the logs end, and 2 days by now, since 2026-03-01T09:00:00Z',
  );
});

describe('in the explorer', () => {
  const lanesOf = (lines) => {
    const [{ steps, offending }] = audit(SALE, [...lines, P, Q]).listing().enactments;
    const shown = sceneOf(SALE, steps, { offending }).steps.flat();
    return shown.map(({ event, fault }) => [event.role, event.action, fault].filter(Boolean).join(' '));
  };

  test('the lanes show each offending action', () => {
    expect(lanesOf([ORDER, PAY])).toEqual(['P Order', 'P Pay impossible']);
    expect(lanesOf([ORDER, SHIP, STOP])).toEqual(['P Order', 'Q Ship impossible', 'Q Stop impossible']);
    expect(lanesOf([ORDER, { ...ORDER, keys: { ID: 17, K: 1 } }])).toEqual(['P Order possible']);
    expect(lanesOf([ORDER, act('S', 'Order')])).toEqual(['P Order', 'S Order impossible']);
    expect(lanesOf([act('Q', 'Steal')])).toEqual(['Q Steal impossible']);
  });

  test('a rule is found again after an edit, or is known to be gone', () => {
    const [{ rule, protocolLine }] = audit(SALE, [ORDER, SHIP, STOP]).listing().enactments;
    const lineIn = (text) => lineOfRule(subjectOf(protocolOf(text)), rule);
    expect(lineIn(`\n\n${snippet('Pay or Stop', `${ACTIONS}; nono Stop Ship`)}`)).toBe(protocolLine + 2);
    expect(lineIn(snippet('Pay or Stop', ACTIONS))).toBeUndefined();
  });
});
