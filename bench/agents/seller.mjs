// The shop's Seller over HTTP: node seller.mjs URL TOKEN. It confirms each order.
const [url, token] = process.argv.slice(2);
const headers = { Authorization: `Bearer ${token}` };

/** @param {{ action: string, keys: object }} decision */
async function decide({ action, keys }) {
  if (action !== 'Confirm') return;
  const body = JSON.stringify({ keys, values: { answer: 'some answer' } });
  await (await fetch(`${url}/actions/Confirm?wait=0`, { method: 'POST', headers, body })).json();
}

console.log('asks');
for (;;) {
  const { decisions } = await (await fetch(`${url}/decisions?wait=30`, { headers })).json();
  await Promise.all(decisions.map(decide));
}
