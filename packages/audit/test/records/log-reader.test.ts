import { describe, expect, test } from 'vitest';
import { protocolOf, TIDY } from '../../../../test/support/texts';
import { timeOf } from '../../src/records/log-line';
import { summaryLines } from '../../src/report/wording';
import { audit, present } from '../support';

const BIKE = protocolOf(TIDY);
const act = (role, action, more = {}) => ({ role, action, keys: { ID: 1 }, ...more });
const ASK = act('Rider', 'Ask', { values: { bike: [{ note: '} "{\\' }] } });
const [UNLOCK, RETURN] = [act('Dock', 'Unlock'), act('Rider', 'Return')];
const [RIDER, DOCK] = present(['Rider', 'Dock']);
const ALL = [RIDER, DOCK, ASK, UNLOCK, RETURN];
const TIME = '2026-03-01T09:00:00.123456789Z';

const reportOn = (logs) => audit(BIKE, logs).report();
const plain = (object) => JSON.stringify(object);
const indented = (object) => JSON.stringify(object, undefined, 2).split('\n');
const halves = (text) => [text.slice(0, text.length >> 1), text.slice(text.length >> 1)];

describe('a log as people keep it', () => {
  const WRAPPERS = {
    bare: (text) => text,
    Compose: (text) => `bike-dock-1  | ${text}`,
    'Compose with colours and times': (text) => `\x1b[36mdock_1 | \x1b[0m${TIME} ${text}`,
    kubectl: (text) => `[pod/dock-7d9/agent] ${TIME} ${text}`,
    'a Kubernetes node': (text) => `${TIME} stdout F ${text}`,
    journalctl: (text) => `Mar 01 09:00:00 host python[812]: ${text}`,
    'journalctl with ISO times': (text) => `2026-03-01T09:00:00+0100 host.example python3[812]: ${text}`,
    'journalctl as JSON': (text) => plain({ _PID: '812', MESSAGE: text }),
    Docker: (text) => plain({ log: `${text}\n`, stream: 'stdout', time: TIME }),
  };
  const LAYOUTS = [ALL.map(plain), ALL.flatMap(indented), indented(ALL), [plain(ALL)], [ALL.map(plain).join('')]];
  const isComplete = { enactments: [{ status: 'complete' }], unreadable: [], summary: { unseenRoles: [] } };

  test.each(Object.entries(WRAPPERS))('%s, with objects on lines, indented or in an array', (_, wrap) => {
    for (const lines of LAYOUTS) expect(reportOn(lines.map(wrap))).toMatchObject(isComplete);
  });

  test('with the remarks of those tools, long lines that they split, and the lines of two programs mixed', () => {
    const logs = {
      remarks: ['Attaching to dock-1', '-- Boot 3f2a --', 'Mar 01 09:00:00 host systemd[1]: Started dock.', RIDER],
      docker: halves(`${plain(ASK)}\n`).map((log) => ({ log, stream: 'stdout' })),
      node: halves(plain(DOCK)).map((half, index) => `${TIME} stdout ${'PF'[index]} ${half}`),
      mixed: indented(UNLOCK).flatMap((text, index) => [`a | ${text}`, `b | ${indented(RETURN)[index]}`]),
    };
    expect(reportOn(logs)).toMatchObject(isComplete);
  });

  test('from a collector that drops line ends', () => {
    const { enactments, unreadable } = reportOn(['Starting', ...ALL.map(plain)].map((log) => ({ log })));
    expect([enactments[0].status, unreadable.map(({ line }) => line)]).toEqual(['complete', [1]]);
  });

  test('a line has the number on which its object starts', () => {
    const [{ logLines }] = reportOn(indented([RIDER, act('Rider', 'Unlock')])).enactments;
    expect(logLines).toEqual([{ log: 'log', line: 6 }]);
  });
});

describe('a cut record', () => {
  const cuts = (text) => Array.from({ length: text.length - 1 }, (_, index) => text.slice(0, index + 1));

  test.each([
    ['on the next line', plain(ASK), `\n${plain(UNLOCK)}`],
    ['on the next line, where both are indented', indented(ASK).join('\n'), `\n${indented(UNLOCK).join('\n')}`],
    ['on its line', plain(act('Rider', 'Ask')), plain(UNLOCK)],
    ['on its line, after zeros', plain(act('Rider', 'Ask')), `\0\0${plain(UNLOCK)}`],
    ['indented, on its line', plain(act('Rider', 'Ask', { keys: {} })), indented(UNLOCK).join('\n')],
  ])('is named, wherever it is cut, and hides no record that follows %s', (_, first, rest) => {
    for (const cut of cuts(first)) {
      const { enactments, unreadable } = reportOn([ASK, cut + rest, RETURN]);
      expect([enactments[0].status, unreadable.map(({ line }) => line)], cut).toEqual(['complete', [2]]);
    }
  });

  test('never gives up an object inside it as a record', () => {
    const inner = act('Dock', 'Refuse');
    const outer = act('Rider', 'Ask', { values: { bike: inner, more: [inner, inner] }, message: inner });
    for (const cut of [...cuts(plain(outer)), ...cuts(indented(outer).join('\n'))])
      expect(reportOn([RIDER, cut]).enactments, cut).toEqual([]);
  });
});

describe('a line that cannot be read', () => {
  test('leaves an enactment undecided that it could explain, with nobody at fault', () => {
    expect(reportOn({ rider: [ASK, RETURN], dock: [DOCK, '{"ro'] }).enactments).toEqual([
      {
        keys: { ID: 1 },
        status: 'undecided',
        reason: 'The other lines do not explain it, but one from Dock that could not be read might.',
        logLines: [{ log: 'dock', line: 2 }],
      },
    ]);
  });

  test('may be from a role that it names, or from any role of its log', () => {
    expect(reportOn({ both: [ASK, RETURN, '{"role":"Dock","ac'], dock: [DOCK] }).enactments[0].status).toBe(
      'undecided',
    );
    expect(reportOn([ASK, RETURN, DOCK, 'Traceback']).enactments[0].status).toBe('undecided');
  });

  test('excuses nothing that it could not explain', () => {
    expect(reportOn({ rider: [ASK, RETURN, '{"ro'], dock: [DOCK] }).enactments[0].role).toBe('Rider');
    expect(reportOn({ rider: [ASK], dock: [UNLOCK, act('Dock', 'Refuse'), '{"ro'] }).enactments[0].role).toBe('Dock');
  });
});

describe('a name that is nearly right', () => {
  test('is read as meant', () => {
    expect(reportOn([ASK, RETURN, { role: 'dock', event: 'listens' }]).enactments[0].status).toBe('violated');
    expect(reportOn([ASK, RETURN, act('DOCK ', 'Unlock')]).enactments[0].status).toBe('complete');
    for (const event of ['Performs', 'performed', 'HEARS'])
      expect(reportOn([ASK, UNLOCK, act('Dock', 'Refuse', { event })]).enactments[0].status).toBe('violated');
  });

  test('or else is named, and gets nobody blamed', () => {
    const lines = [ASK, RETURN, { ...UNLOCK, event: 'preforms' }, { role: 'Dokc', event: 'listens' }];
    const { enactments, summary } = reportOn(lines);
    expect(enactments[0].status).toBe('undecided');
    expect(summaryLines(summary).slice(1, 3)).toEqual([
      'Some lines are from "Dokc", but the protocol has no such role.',
      'Lines with the event "preforms" name an action, but only "performs" and "hears" count.',
    ]);
  });
});

test('a time is what the platform makes of it, if it is in ISO 8601', () => {
  const times = [
    TIME,
    '2026-03-01T23:59:59.999+00:00',
    '2024-02-29T00:00:00.500Z',
    '2026-03-01T09:00:00+05:30',
    '2026-13-01T09:00:00.000Z',
  ];
  expect(times.map(timeOf)).toEqual(times.map((time) => Date.parse(time)));
  expect(['noon', '1', 17].map(timeOf)).toEqual([NaN, NaN, NaN]);
});
