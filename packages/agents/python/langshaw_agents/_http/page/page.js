// The task list. After each event it reads the lists anew, and leaves alone each form that is already there.
import { showDecisions, startersAt } from './actions.js';
import { api, ask, learnProtocol, read } from './client.js';
import { showEnactment, showEnactments } from './enactments.js';
import { part, say } from './parts.js';

const PAGE_SIZE = 50;
const MAX_PAGE_SIZE = 1000;
const MS_BETWEEN_READINGS = 200;
const MS_BEFORE_RETRY = 1000;

let limit = PAGE_SIZE;
let isStale = false;
let isReading = false;
const sleep = (/** @type {number} */ ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Many calls in a short time lead to one reading. */
async function refresh() {
  isStale = true;
  if (isReading) return;
  for (isReading = true; isStale; await sleep(MS_BETWEEN_READINGS)) {
    isStale = false;
    try {
      const [open, all] = await Promise.all([read(`decisions?limit=${limit}`), read(`enactments?limit=${limit}`)]);
      showDecisions(open.decisions);
      showEnactments(all.enactments);
      part('more').hidden = (open.next ?? all.next) === null || limit >= MAX_PAGE_SIZE;
      await showEnactment();
    } catch (error) {
      say(/** @type {Error} */ (error).message);
    }
  }
  isReading = false;
}

/** An EventSource cannot send a token, so this reads the stream itself. Any chunk of it means that something is new. */
async function follow() {
  for (let isBroken = false; ; await sleep(MS_BEFORE_RETRY)) {
    try {
      const { lastEvent } = await read('decisions?limit=1');
      if (isBroken) say('');
      void refresh();
      const stream = await ask(`events?after=${lastEvent}`, { headers: { Accept: 'text/event-stream' } });
      for (const reader = stream.body?.getReader(); reader && !(await reader.read()).done;) void refresh();
    } catch {
      isBroken = true;
      say('The agent cannot be reached. This page goes on when it is back.');
    }
  }
}

async function start() {
  try {
    await learnProtocol();
    document.title = part('title').textContent = api.title;
  } catch (error) {
    const { message, cause } = /** @type {Error} */ (error);
    if (localStorage.getItem('token') !== null) say(cause === 401 ? 'That token is wrong.' : message);
    part('sign-in').hidden = false;
    return part('token').focus();
  }
  say('');
  part('sign-in').hidden = true;
  part('main').hidden = part('sign-out').hidden = false;
  part('openers').replaceChildren(...startersAt({ version: api.version }));
  await follow();
}

part('sign-in').onsubmit = (event) => {
  event.preventDefault();
  localStorage.setItem('token', /** @type {HTMLInputElement} */ (part('token')).value.trim());
  void start();
};
part('sign-out').onclick = () => {
  localStorage.removeItem('token');
  location.reload();
};
part('more').onclick = () => {
  limit = Math.min(MAX_PAGE_SIZE, 2 * limit);
  void refresh();
};
window.onhashchange = () => {
  showEnactment().then(
    () => part('enactment').focus(),
    (error) => say(error.message),
  );
};
void start();
