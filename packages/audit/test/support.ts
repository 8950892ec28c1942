// Audits of logs that are written as short lists.
import { protocolOf } from '../../../test/support/texts';
import { DEFAULT_LIMITS } from '../../core/src/budget';
import { auditOf } from '../src/audit';

export function subjectOf(protocol, limits = {}) {
  const actionLines = protocol.actions.map((_, index) => 100 + index);
  const job = { protocol, limits: DEFAULT_LIMITS, wantsBspl: true };
  return { protocol, actionLines, limits: { ...DEFAULT_LIMITS, ...limits }, job };
}

/** `logs` is one list of lines, or such lists by name. A line is an object, or its text. */
export function auditBy(subjects, logs) {
  const textOf = (lines) => lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n');
  const named = Object.entries(Array.isArray(logs) ? { log: logs } : logs);
  return auditOf(
    subjects,
    named.map(([name, lines]) => ({ name, text: textOf(lines) })),
  );
}

export const audit = (protocol, logs, limits = {}) => auditBy([subjectOf(protocol, limits)], logs);

export const present = (roles) => roles.map((role) => ({ role, event: 'listens' }));

/** Each event is "Action", "Action K=a" or "Action x:1". Its own role performs it. */
export function verdictOn(text, events, { silent = [], limits = {} } = {}) {
  const protocol = protocolOf(text);
  const lines = events.map((event) => {
    if (typeof event !== 'string') return { keys: { ID: 'e' }, ...event };
    const [action, ...words] = event.split(' ');
    const pairs = (mark) =>
      Object.fromEntries(words.filter((word) => word.includes(mark)).map((word) => word.split(mark)));
    const { role } = protocol.actions.find(({ name }) => name === action);
    return { role, action, keys: { ID: 'e', ...pairs('=') }, values: pairs(':') };
  });
  const roles = protocol.roles.filter((role) => !silent.includes(role));
  return audit(protocol, [...lines, ...present(roles)], limits).report().enactments[0];
}
