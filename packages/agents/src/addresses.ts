// addresses.json belongs to the user. Generating only adds a party for each role that has none.
import { objectIn } from '@langshaw/contract';
import type { ProjectFile } from './project-files';
import { twinOf } from './role-notes';

export const ADDRESSES_FILE = 'addresses.json';
const FIRST_PORT = 24_001;

type Entry = { role?: unknown; host?: unknown; port?: unknown } | null;

/** Keeps each address that is there, also for a role whose name has changed case. A new role gets a port of its own. */
export function addressesUpdate(
  roles: string[],
  keptRoles: string[],
  text: string | undefined,
): { writes: ProjectFile[]; notes: string[] } {
  const given = text === undefined ? {} : objectIn(text);
  if (!given) return { writes: [], notes: [`${ADDRESSES_FILE} is not a JSON object, and was left as it is.`] };
  const entries = new Map(Object.entries(given as Record<string, Entry>));
  const played = new Set([...entries].map(([party, entry]) => entry?.role ?? party));
  const taken = new Set([...entries.values()].map((entry) => entry?.port));
  const added = roles.filter((role) => !played.has(role) && !entries.has(role));
  const isUnused = (party: string): boolean =>
    entries.get(party)?.role === undefined && !roles.includes(party) && !keptRoles.includes(party);
  let port = FIRST_PORT;
  for (const role of added) {
    const oldName = twinOf(role, [...entries.keys()].filter(isUnused));
    while (taken.has(port)) port++;
    entries.set(role, oldName === undefined ? { host: '127.0.0.1', port: port++ } : (entries.get(oldName) ?? null));
    if (oldName !== undefined) entries.delete(oldName);
  }
  const merged = `${JSON.stringify(Object.fromEntries(entries), undefined, 2)}\n`;
  return { writes: added.length > 0 ? [{ path: ADDRESSES_FILE, text: merged }] : [], notes: [] };
}
