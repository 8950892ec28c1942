// The list of open enactments, and the one that the address names.
/** @import { AgentEvent, Place, Wait } from './client.js' */
import { startersAt } from './actions.js';
import { api, read } from './client.js';
import { element } from './forms.js';
import { linkTo, part, printKeys, valueList } from './parts.js';

/** @param {Wait} wait */
function describeWait({ kind, name, role }) {
  return (
    { decision: `your decision on ${name}`, action: `${name} by ${role}`, grant: `${role} to allow ${name}` }[kind] ??
    `the ${kind} ${name}`
  );
}

/** @param {AgentEvent} event */
function eventItem({ event, action, keys, values, time, blocker, timer, peer, reason }) {
  const texts = new Map(
    Object.entries({
      performs: `You performed ${action}`,
      hears: `You heard of ${action}`,
      ends: 'Complete',
      refused: `${action} was blocked by ${blocker}`,
      timer: `The timer ${timer} ran out`,
      violation: `${peer} broke the protocol, because ${reason}`,
      abandoned: `${peer} abandoned it: ${reason}`,
    }),
  );
  const inner = printKeys(Object.fromEntries(Object.entries(keys).filter(([key]) => !api.sharedKeys.includes(key))));
  const when = element('span', { className: 'faint' }, time ? ` ${new Date(time).toLocaleString()}` : '');
  return element('li', {}, `${texts.get(event)}${inner && ` for ${inner}`}`, when, valueList(values));
}

export async function showEnactment() {
  const query = location.hash.slice(1);
  part('enactment').hidden = query === '';
  if (query === '') return;
  /** @type {Place & { status: string, events: AgentEvent[], waits: Wait[] }} */
  const account = await read(`enactments/-?${query}`);
  const waits = [...new Set(account.waits.map(describeWait))];
  part('account').replaceChildren(
    element('h2', {}, `${printKeys(account.keys)}: ${account.status}`),
    element('ol', {}, ...account.events.map(eventItem)),
    element('p', {}, waits.length > 0 ? `It waits for ${waits.join(', or for ')}.` : ''),
  );
  if (part('further').dataset.query !== query) part('further').replaceChildren(...startersAt(account));
  part('further').dataset.query = query;
  part('further').hidden = account.status === 'abandoned';
}

/** @param {(Place & { waits: Wait[] })[]} enactments A link that has the focus keeps it. */
export function showEnactments(enactments) {
  const focused = part('enactments').querySelector(':focus')?.getAttribute('href');
  const links = enactments.map(linkTo);
  const waitsOf = (/** @type {number} */ index) =>
    [...new Set(enactments[index].waits.map(describeWait))].join(', or for ');
  part('enactments').replaceChildren(
    ...links.map((link, index) => element('li', {}, link, waitsOf(index) && ` waits for ${waitsOf(index)}`)),
  );
  links.find((link) => link.getAttribute('href') === focused)?.focus();
}
