// BSPL as text for people and for the `bspl` toolchain, with a map back to the source.
import { printCondition } from '../../condition';
import type { Protocol } from '../../protocol';
import { groupBy, unique } from '../../util/collections';
import { clip } from '../../util/words';
import { type DeadAction, scopeOfDeath } from '../../verify/verification';
import type { GeneratedNames } from '../translate/generated-names';
import { type Bspl, namesWith, type Parameter, type Schema } from '../schema';
import { messageSpellings, parameterSpellings, protocolSpelling, roleSpellings, wireNames } from './spelling';

export interface Listing {
  text: string;
  /** The lines, from 0, of each action's messages. */
  blocks: { action: string; first: number; last: number }[];
  /** How the text spells each role and each parameter, and the name of each schema on the wire. */
  spellings: { roles: Map<string, string>; parameters: Map<string, string>; schemas: Map<Schema, string> };
  /** What each name in the text stands for: a name of the source, or the index of a `what` clause. */
  symbols: { spelling: string; kind: 'role' | 'name'; origin: string | number; why?: string }[];
}

const WIDTH = 100;

export function print(
  protocol: Protocol,
  { keys, publics, schemas }: Bspl,
  names: GeneratedNames,
  header: string[],
  deadActions: readonly DeadAction[],
): Listing {
  const bound = new Set(schemas.flatMap((schema) => namesWith(schema, 'out')));
  const declared = unique([...publics, ...schemas.flatMap(({ parameters }) => parameters.map(({ name }) => name))]);
  const byOrigin = groupBy(schemas, ({ origin }) => origin);
  const [firstMessage] = protocol.actions.flatMap(({ name }) => byOrigin.get(name)?.slice(0, 1) ?? []);
  const roles = roleSpellings(protocol.roles, firstMessage.from);
  const parameters = parameterSpellings(declared, publics);
  const messages = messageSpellings(schemas);
  const actionMessages = [...messages].filter(([{ name, origin }]) => name === origin);
  const changes = [...roles, ...parameters, ...actionMessages.map(([{ name }, spelling]) => [name, spelling])]
    .filter(([name, spelling]) => name !== spelling && !names.reasons.has(name))
    .map(([name, spelling]) => `${name} is ${spelling}`);
  const renamed = changes.length > 0 ? [`Renamed for the bspl package: ${unique(changes).join(', ')}.`] : [];
  const isKey = new Set(keys);
  const spell = (name: string): string => `${parameters.get(name)}${isKey.has(name) ? ' key' : ''}`;
  const adorned = ({ name, adornment }: Parameter): string => `${adornment} ${spell(name)}`;
  const lines = [
    ...[...header, ...renamed].flatMap((sentence) => wrap('//', sentence.split(/\s+/), '//', '')),
    `${protocolSpelling(protocol.name)} {`,
    ...wrap('  roles', [...roles.values()]),
    ...wrap(
      '  parameters',
      publics.map((name) => adorned({ name, adornment: bound.has(name) ? 'out' : 'in' })),
    ),
    ...(declared.length > publics.length
      ? wrap(
          '  private',
          declared.slice(publics.length).map((name) => parameters.get(name) ?? name),
        )
      : []),
  ];
  const blocks: Listing['blocks'] = [];
  const printed: Schema[] = [];
  const addBlock = (origin: string | number, comment: string): void => {
    lines.push('', `  // ${comment}`);
    for (const schema of byOrigin.get(origin) ?? []) {
      printed.push(schema);
      lines.push(
        `  ${roles.get(schema.from)} -> ${roles.get(schema.to)}: ${messages.get(schema)}[${schema.parameters.map(adorned).join(', ')}]`,
      );
    }
  };
  for (const { name, role, isOptional } of protocol.actions) {
    const first = lines.length + 1;
    const decider = byOrigin.get(name)?.find(({ from }) => from !== role)?.from;
    addBlock(
      name,
      byOrigin.has(name)
        ? `${role} ${isOptional ? 'may perform' : 'performs'} ${name}${decider ? `, once ${decider} grants it` : ''}`
        : `${name} can never be sent${scopeOfDeath(deadActions.filter(({ action }) => action === name))}`,
    );
    blocks.push({ action: name, first, last: lines.length - 1 });
  }
  protocol.what.forEach(
    (clause, index) => byOrigin.has(index) && addBlock(index, `Complete with ${clip(printCondition(clause))}`),
  );
  const reasonFor = (name: string): Partial<Listing['symbols'][number]> => {
    const reason = names.reasons.get(name);
    return reason ? { origin: reason.origin, why: reason.why } : {};
  };
  const symbols: Listing['symbols'] = [
    ...[...roles].map(([origin, spelling]) => ({ spelling, kind: 'role' as const, origin })),
    ...[...parameters].map(([name, spelling]) => ({
      spelling,
      kind: 'name' as const,
      origin: name,
      ...reasonFor(name),
    })),
    ...[...groupBy(messages, ([, spelling]) => spelling)].map(([spelling, [[{ origin }]]]) => ({
      spelling,
      kind: 'name' as const,
      origin,
    })),
  ];
  const onWire = wireNames(
    protocolSpelling(protocol.name),
    printed.map((schema) => messages.get(schema) ?? schema.name),
  );
  const spellings = { roles, parameters, schemas: new Map(printed.map((schema, index) => [schema, onWire[index]])) };
  return { text: [...lines, '}', ''].join('\n'), blocks, symbols, spellings };
}

function wrap(lead: string, items: string[], indent = '   ', separator = ','): string[] {
  const lines = [lead];
  for (const [index, item] of items.entries()) {
    if (index > 0 && lines[lines.length - 1].length + item.length + 2 > WIDTH) lines.push(indent);
    lines[lines.length - 1] += ` ${item}${index < items.length - 1 ? separator : ''}`;
  }
  return lines;
}
