// A seller in TypeScript. Its agent runs beside it: python run.py Seller --as south --http 8080
import { readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import createClient from 'openapi-fetch';
import type { components, paths } from './api.d.ts';

type Decision = components['schemas']['Decision'];

const PRICES = new Map([['tea', '3.90']]);
const MS_PER_DAY = 86_400_000;

const [baseUrl = 'http://127.0.0.1:8080', tokenFile = '../shop/state/south.token'] = process.argv.slice(2);
const token = readFileSync(tokenFile, 'utf8').trim();
const agent = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${token}` } });

/** Each order has two decisions, Confirm and Decline. This answers when it sees the first. */
async function decide(decision: Decision): Promise<void> {
  if (decision.action !== 'Confirm') return;
  const { keys, parties, values } = decision;
  const price = PRICES.get(values.item);
  const shipsOn = new Date(Date.parse(decision.since) + MS_PER_DAY).toISOString().slice(0, 10);
  const { error } =
    price === undefined
      ? await agent.POST('/actions/Decline', { body: { keys, parties, values: { answer: 'we do not sell that' } } })
      : await agent.POST('/actions/Confirm', {
          body: { keys, parties, values: { answer: 'on its way', price, shipsOn } },
        });
  // Status 409 means that the Buyer has cancelled first.
  if (error && error.status !== 409) throw new Error(error.detail);
}

// It keeps no state. After a crash of either program, what is still undecided is listed again.
for (;;) {
  try {
    const { data, error } = await agent.GET('/decisions', { params: { query: { wait: 30 } } });
    if (error) throw new Error(error.detail);
    await Promise.all(data.decisions.map(decide));
  } catch (error) {
    console.error(`${error}. Trying again in a second.`);
    await setTimeout(1000);
  }
}
