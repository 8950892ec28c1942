// A form for each action that the role can take.
/** @import { ActionBody, Decision, Names, Place } from './client.js' */
import { api, ask } from './client.js';
import { editorFor, element } from './forms.js';
import { linkTo, part, printKeys, say, valueList } from './parts.js';

/** @type {Map<string, HTMLFormElement>} The form of each decision. */
const cards = new Map();

const freshKey = () =>
  crypto.getRandomValues(new Uint32Array(2)).reduce((text, number) => text + number.toString(36), '');

/** @type {(action: string, body: ActionBody, place: Partial<Decision>, onDone: () => void) => HTMLFormElement} It asks for each key and party that `place` lacks. */
function formFor(action, body, place, onDone) {
  const newKeys = Object.keys(body.properties.keys.properties ?? {}).filter(
    (key) => !Object.hasOwn(place.keys ?? {}, key),
  );
  const keys = newKeys.map((key) => ({ key, ...editorFor({}, key, freshKey()) }));
  const otherRoles = place.parties ? [] : api.roles.filter((role) => role !== api.role);
  const parties = otherRoles.map((role) => ({ role, ...editorFor({}, `${role}, if several parties play it`) }));
  // A value that is bound already stands, so the form does not ask for it.
  const unbound = Object.entries(body.properties.values.properties ?? {}).filter(
    ([name]) => !Object.hasOwn(place.values ?? {}, name),
  );
  const values = editorFor({ ...body.properties.values, properties: Object.fromEntries(unbound) }, '');
  const problem = element('p', { role: 'alert' });
  const fields = [...keys, ...parties, values].map(({ node }) => node);
  const form = element('form', {}, ...fields, problem, element('button', { className: 'main' }, action));
  form.oninput = () => (form.dataset.isUsed = 'true');
  form.onsubmit = async (event) => {
    event.preventDefault();
    form.dataset.isUsed = 'true';
    const request = {
      keys: { ...place.keys, ...Object.fromEntries(keys.map((one) => [one.key, one.read()])) },
      parties: place.parties ?? Object.fromEntries(parties.map((one) => [one.role, one.read() || undefined])),
      values: values.read(),
    };
    const post = () => ask(`actions/${encodeURIComponent(action)}`, { method: 'POST', body: JSON.stringify(request) });
    problem.textContent = '';
    form.ariaBusy = 'true';
    try {
      while ((await post()).status === 202) say(`${action} waits for an answer from another role.`);
      say(`${action} is done, for ${printKeys(/** @type {Names} */ (request.keys))}.`);
      part('status').focus();
      onDone();
    } catch (error) {
      say('');
      problem.textContent = /** @type {Error} */ (error).message;
    }
    form.ariaBusy = null;
  };
  return form;
}

/** @param {Partial<Place> & { version: string }} place The actions that can start a key which it lacks, each with a form. */
export function startersAt(place) {
  return [...api.bodies].flatMap(([action, bodies]) => {
    const body = bodies.find((one) => one['x-versions'].includes(place.version));
    const lacking = Object.keys(body?.properties.keys.properties ?? {}).filter(
      (key) => !Object.hasOwn(place.keys ?? {}, key),
    );
    const started = lacking.filter((key) => body?.['x-starts'].includes(key));
    if (!body || !(place.keys ? started.length > 0 : started.includes(lacking[0]))) return [];
    const title = place.keys ? `${action}, for a further ${started[0]}` : `Open an enactment with ${action}`;
    const details = element('details', { className: 'card' });
    const reset = () => details.replaceChildren(element('summary', {}, title), formFor(action, body, place, reset));
    reset();
    return [details];
  });
}

/** @param {Decision[]} decisions */
export function showDecisions(decisions) {
  const open = new Map(decisions.map((one) => [JSON.stringify([one.action, one.keys, one.parties]), one]));
  const drop = (/** @type {string} */ id) => {
    cards.get(id)?.remove();
    cards.delete(id);
    part('nothing').hidden = cards.size > 0;
  };
  for (const [id, card] of cards) {
    if (open.has(id) || card.querySelector('.dismiss')) continue;
    if (!card.dataset.isUsed && !card.contains(document.activeElement)) drop(id);
    else card.append(element('button', { type: 'button', className: 'dismiss', onclick: () => drop(id) }, 'Dismiss'));
    if (!card.ariaBusy)
      /** @type {HTMLElement} */ (card.querySelector('[role=alert]')).textContent ||= 'This is no longer open.';
  }
  for (const [id, decision] of open) {
    const { action, version, values, isOptional } = decision;
    const body = api.bodies.get(action)?.find((one) => one['x-versions'].includes(version));
    if (!body) continue;
    const card = cards.get(id) ?? formFor(action, body, decision, () => drop(id));
    if (!cards.has(id)) {
      Object.assign(card, { className: 'card', ariaLabel: `${action} for ${printKeys(decision.keys)}` });
      card.prepend(
        element('h3', {}, `${action}${isOptional ? ' (optional)' : ''} for `, linkTo(decision)),
        valueList({}),
      );
      cards.set(id, part('decisions').appendChild(card));
    }
    card.querySelector('dl')?.replaceWith(valueList(values));
  }
  part('nothing').hidden = cards.size > 0;
}
