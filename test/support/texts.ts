// Texts that many tests start from.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Protocol } from '@langshaw/core';
import { analyse } from '@langshaw/language';

export const EXAMPLES: Record<string, string> = Object.fromEntries(
  readdirSync('examples')
    .filter((name) => name.endsWith('.lsh'))
    .map((name) => [name.slice(0, -4), readFileSync(join('examples', name), 'utf8')]),
);

/** Safe and live, with every section and no finding. */
export const TIDY = `Bike Hire

who Rider, Dock
what ID key, Return or Refuse

do
  Rider: Ask(ID, bike)
  Dock: Unlock(ID, Ask, bike, fee)
  Dock: Refuse(ID, Ask)
  Rider: Return(ID, fee)

sayso
  Rider > Dock: bike
  Dock: fee

nono
  Unlock Refuse

nogo
  Refuse -/> Return
`;

/** A protocol with the roles P, Q and R and the key ID. `body` follows `do`, and a semicolon in it ends a line. */
export function snippet(what: string, body: string): string {
  return `Test\nwho P, Q, R\nwhat ID key, ${what}\ndo\n${body.replaceAll(/; */g, '\n')}\n`;
}

export function protocolOf(text: string): Protocol {
  const { protocol, verifiable, findings } = analyse(text);
  if (!verifiable) throw new Error(findings.map(({ message }) => message).join('\n'));
  return protocol;
}
