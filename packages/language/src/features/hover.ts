// Hover: what a name or keyword means in this protocol.
import {
  type Action,
  bindersOf,
  clip,
  countOf,
  groupBy,
  type Link,
  printCondition,
  type Relations,
  relationsOf,
  subjectOf,
  unique,
  type Verification,
  whySafe,
} from '@langshaw/core';
import type { Hover, Position } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import type { Span } from '../finding';
import type * as ast from '../generated/ast';
import { modelOf } from '../model/model';
import type { Occurrence } from '../model/symbols';
import { KEYWORDS } from './keywords';
import { card, code, codes, plain } from './markdown';
import { offsetOf, rangeOf } from './positions';

const MAX_PAIRS = 4;

/** `verification` must be about this very text. */
export function hover(source: Source, position: Position, verification?: Verification): Hover | undefined {
  const offset = offsetOf(source, position);
  const answer = (span: Span, value?: string): Hover | undefined =>
    value ? { contents: { kind: 'markdown', value }, range: rangeOf(source, span) } : undefined;
  const keyword = source.reading.sections
    .flatMap(({ header, items }) => [header, ...items].flat())
    .find((token) => token.offset <= offset && offset < token.end && token.kind in KEYWORDS);
  if (keyword) return answer(keyword, `${code(keyword.text)}\n\n${KEYWORDS[keyword.kind as keyof typeof KEYWORDS]}`);
  const occurrence = source.symbols.at(offset);
  if (!occurrence?.target) return undefined;
  if (occurrence.kind === 'role') return answer(occurrence, aboutRole(source, occurrence.name));
  const action = source.protocol.actions.find(({ name }) => name === occurrence.name);
  if (!action) return answer(occurrence, aboutAttribute(source, occurrence));
  const safety = occurrence.section === 'nono' && verification ? aboutPairs(source, occurrence, verification) : [];
  return answer(occurrence, [...safety, aboutAction(source, action)].join('\n\n'));
}

function aboutAction(source: Source, action: Action): string {
  const model = modelOf(source);
  const related = relationsOf(model, action.name);
  const direct = (links: Link[]): string[] =>
    grouped(links, (link, names) =>
      names.length === 1 && [link.action, action.name].includes(names[0]) ? '' : ` (through ${codes(names)})`,
    );
  const chained = (links: Link[]): string[] => grouped(links, (_, names) => ` (by a chain through ${codes(names)})`);
  const dominance = (links: Link[]): string[] => grouped(links, (_, names) => ` (on ${codes(names)}, while unbound)`);
  const conflicts = (others: Relations['blocks']): string[] =>
    others.map((other) => `${code(other.action)} (${other.kind}, line ${other.line})`);
  return card(`Action ${code(action.name)}, performed by ${code(action.role)}`, [
    ['Waits for', model.needsOf(action).map((need) => code(clip(printCondition(need))))],
    ['Enabled by', [...direct(related.enabledBy), ...chained(related.enabledByChain)]],
    ['Enables', [...direct(related.enables), ...chained(related.enablesByChain)]],
    ['Dominates', dominance(related.dominates)],
    ['Dominated by', dominance(related.dominatedBy)],
    ['Blocked by', conflicts(related.blockedBy)],
    [
      'Hampers',
      [
        ...conflicts(related.blocks),
        ...grouped(related.hampersLater, (_, names) => ` (on the way to ${codes(names)})`),
      ],
    ],
  ]);
}

/** Actions that are related in the same way share one note. */
function grouped(links: Link[], note: (link: Link, through: string[]) => string): string[] {
  return [...groupBy(links, (link) => note(link, link.through))].map(([text, alike]) => {
    const names = alike.map((link) => code(link.action));
    return `${names.length > 4 ? `${names.slice(0, 3).join(', ')} and ${names.length - 3} more` : names.join(', ')}${text}`;
  });
}

function aboutAttribute(source: Source, { name, kind }: Occurrence): string {
  const model = modelOf(source);
  const carriers = model.giversOf(name).map((id) => model.instances[id].action);
  const binders = new Set(bindersOf(model, name));
  const ranking = model.ranking(name);
  const byRole = (actions: Action[]): string[] =>
    [...groupBy(actions, ({ role }) => role)].map(
      ([role, own]) => `${code(role)} (in ${codes(own.map((action) => action.name))})`,
    );
  const lead =
    kind === 'key'
      ? `Key ${code(name)}. Any role may bind it.`
      : `Attribute ${code(name)}${ranking.length > 0 ? '' : '. No role has sayso over it.'}`;
  return card(lead, [
    ['Sayso', ranking.length > 0 ? [code(clip(ranking.join(' > ')))] : []],
    [
      'Keys',
      kind === 'key'
        ? []
        : source.protocol.keys.filter((key) => carriers.every(({ keys }) => keys.includes(key))).map(code),
    ],
    ['Can be bound by', byRole(carriers.filter((action) => binders.has(action.name)))],
    ['Awaited by', byRole(carriers.filter((action) => !binders.has(action.name)))],
  ]);
}

function aboutRole({ protocol }: Source, role: string): string {
  const saysos = protocol.sayso.filter(({ ranking }) => ranking.includes(role));
  return card(`Role ${code(role)}`, [
    ['Performs', protocol.actions.filter((action) => action.role === role).map(({ name }) => code(name))],
    [
      'Has sayso over',
      saysos.map(
        ({ attribute, ranking }) =>
          `${code(attribute)}${ranking.length > 1 ? ` (${code(clip(ranking.join(' > ')))})` : ''}`,
      ),
    ],
  ]);
}

/** Says "safe" only of pairs that a finished verification has passed. */
function aboutPairs({ protocol, symbols }: Source, { name, node }: Occurrence, verification: Verification): string[] {
  if (verification.stoppedBy && verification.safety.verdict !== 'holds') return [];
  const unsafe = new Set(verification.safety.violations.map(subjectOf));
  const partners = unique((node as ast.Nono).actions.map((action) => action.$refText)).filter(
    (other) =>
      other !== name &&
      symbols.actions.has(other) &&
      !unsafe.has(`unsafe ${name} ${other}`) &&
      !unsafe.has(`unsafe ${other} ${name}`),
  );
  const told = partners
    .slice(0, MAX_PAIRS)
    .map((other) => `**Safe** with ${code(other)}: ${plain(whySafe(protocol, name, other))}.`);
  return partners.length > MAX_PAIRS
    ? [...told, `And safe with ${countOf(partners.length - MAX_PAIRS, 'more action')}.`]
    : told;
}
