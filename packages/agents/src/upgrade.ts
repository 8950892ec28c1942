// What a change of the protocol means for agents that are deployed.
import { type Contract, describeOnWire, openersOf, type WireSchema } from '@langshaw/contract';
import { unique, unorderedIdentity, type Compiled, type Protocol } from '@langshaw/core';
import { actionsIn, methodsOf, type Version, versionFor } from './version';

export interface Upgrade {
  /** The two versions. They are equal where no message has changed. */
  from: string;
  to: string;
  /** Whether agents of the two would act differently. That can be so within one version, as after an edit of `what`. */
  mustRegenerate: boolean;
  /** Those that send or receive a message that has changed. */
  roles: string[];
  /** For each role whose file gains or loses a method. */
  methods: ({ role: string } & Difference)[];
  /** For each class in actions.py that both versions have, and that gains or loses an argument. */
  arguments: ({ role: string; class: string } & Difference)[];
  /** Groups of roles to upgrade in turn, so that no enactment waits. Null where there is no such order. */
  order: string[][] | null;
  /** The roles that can open an enactment in either version. */
  openers: string[];
}

export interface Difference {
  added: string[];
  removed: string[];
}

export interface Build {
  protocol: Protocol;
  compiled: Compiled;
}

export function upgradeOf(before: Build, after: Build): Upgrade {
  const [old, now] = [before, after].map(({ protocol, compiled }) => versionFor(protocol, compiled, ''));
  const [from, to] = [old.contract.version, now.contract.version];
  const { roles } = after.protocol;
  const everyRole = unique([...roles, ...before.protocol.roles]);
  const changed = from === to ? new Set() : partiesOfChangedMessages(old.contract, now.contract);
  const methods = everyRole.map((role) => ({ role, ...difference(methodsIn(old, role), methodsIn(now, role)) }));
  // A role that the new version lacks is never upgraded, so it can go on opening old enactments.
  const openers = unique([now, old].flatMap(({ contract }) => openersOf(contract.schemas))).filter((role) =>
    roles.includes(role),
  );
  const others = roles.filter((role) => !openers.includes(role));
  return {
    from,
    to,
    mustRegenerate: from !== to || rulesIn(old.contract) !== rulesIn(now.contract),
    roles: everyRole.filter((role) => changed.has(role)),
    methods: methods.filter(isAnyDifference),
    arguments: argumentChanges(old, now).filter(isAnyDifference),
    order: from === to ? [] : openers.length === 1 ? [others, openers] : null,
    openers,
  };
}

/** The senders and receivers of the messages that only one of the contracts has. */
function partiesOfChangedMessages(old: Contract, now: Contract): Set<string> {
  const changed = [...schemasOnlyIn(old, now), ...schemasOnlyIn(now, old)];
  return new Set(changed.flatMap(({ from, to }) => [from, to]));
}

function schemasOnlyIn(own: Contract, other: Contract): WireSchema[] {
  const [texts, otherTexts] = [describeOnWire(own), new Set(describeOnWire(other))];
  return own.schemas.filter((_, index) => !otherTexts.has(texts[index]));
}

function methodsIn(version: Version, role: string): string[] {
  return version.contract.roles.flatMap((own) => (own.name === role ? methodsOf(version, own) : []));
}

function argumentChanges(old: Version, now: Version): Upgrade['arguments'] {
  const earlier = new Map(actionsIn(old).map((action) => [action.class, action.fields]));
  return actionsIn(now).map(({ role, class: act, fields }) => ({
    role,
    class: act,
    ...difference(Object.values(earlier.get(act) ?? fields), Object.values(fields)),
  }));
}

/** What agents obey beside the messages. How the source orders and groups its lines makes no difference to it. */
export function rulesIn({ what, nono, actions, sharedKeys, goalKeys, attributeKeys }: Contract): string {
  const pairs = nono.flatMap((line) => line.flatMap((a, index) => line.slice(0, index).map((b) => [a, b])));
  return unorderedIdentity({ what: Object.values(what), pairs, actions, sharedKeys, goalKeys, attributeKeys });
}

function difference(had: string[], has: string[]): Difference {
  const [old, now] = [new Set(had), new Set(has)];
  return { added: has.filter((name) => !old.has(name)), removed: had.filter((name) => !now.has(name)) };
}

function isAnyDifference({ added, removed }: Difference): boolean {
  return added.length + removed.length > 0;
}
