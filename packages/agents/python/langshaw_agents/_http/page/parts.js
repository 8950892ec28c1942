// Small parts of the page that several lists share.
/** @import { Names, Place } from './client.js' */
import { api } from './client.js';
import { element } from './forms.js';

export const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
export const say = (/** @type {string} */ text) => void (part('status').textContent = text);
export const printKeys = (/** @type {Names} */ keys) =>
  Object.entries(keys)
    .map((pair) => pair.join(' '))
    .join(', ');

/** @param {Place} place */
export function linkTo({ keys, parties }) {
  const query = new URLSearchParams([
    ...Object.entries(keys)
      .filter(([key]) => api.sharedKeys.includes(key))
      .map((pair) => ['keys', pair.join('=')]),
    ...Object.entries(parties).map((pair) => ['with', pair.join('=')]),
  ]);
  const others = Object.entries(parties).filter(([role, party]) => role !== party && role !== api.role);
  return element('a', { href: `#${query}` }, [printKeys(keys), ...others.map(([, party]) => party)].join(', with '));
}

/** @param {object} values */
export function valueList(values) {
  const rows = Object.entries(values).flatMap(([name, value]) => [
    element('dt', {}, name),
    element('dd', {}, typeof value === 'string' ? value : JSON.stringify(value)),
  ]);
  return element('dl', {}, ...rows);
}
