// What could be deleted without changing the protocol. Often it is a sign that something else was meant.
// These checks wait for a well-formed text: what looks unused may be used on a line that cannot be read.
import { addTo, keyOfOne, listOf, unique, varyingKeys } from '@langshaw/core';
import type { AstNode } from 'langium';
import { removeNode, removeReference, removeSayso } from '../model/edits';
import { insert, replace, type Edit, type Finding, type Fix, type Span } from '../finding';
import type * as ast from '../generated/ast';
import { itemsIn, lineOf, nameOf, plainTermsOf, repeatedIn, spanOf, termsIn } from '../model/declarations';
import { actionsOf, oncePerSource, type Source } from '../model/source';
import { toCondition } from '../model/to-protocol';
import { nearest } from '../spelling';
import { isWellFormed } from './structure';
import { isSound, trapsOf } from './traps';

/** How many unresolved names an unused one is compared with. */
const MAX_MISSPELLINGS = 20;

export function* checkRoleActs(role: ast.Role, source: Source): Iterable<Finding> {
  const { name } = role;
  const { performers, unknownPerformers } = usage(source);
  // Where the name is misspelt at its use, the finding there tells the whole mistake.
  if (!isWellFormed(source) || performers.has(name) || nearest(name, unknownPerformers)) return;
  // A role that only watches is there to get copies.
  if (source.protocol.requirements?.some((one) => one.kind === 'sees' && one.role === name)) return;
  const isRemovable = source.symbols.named(name, 'role').length === 1 && source.declared.roles.length > 1;
  const finding = noEffect(`${name} performs no action. Give it one under "do", or remove it.`, spanOf(role));
  yield isRemovable ? withFix(finding, `Remove the role ${name}`, () => removeNode(source, role)) : finding;
}

export function* checkSaysoIsUsed({ attributes }: ast.Sayso, source: Source): Iterable<Finding> {
  if (!isWellFormed(source)) return;
  for (const attribute of attributes) {
    const occurrence = source.symbols.of(attribute);
    const { name, target } = occurrence;
    if (target || nearest(name, usage(source).attributesWithoutSayso)) continue;
    const cause = source.symbols.declarationOf(name, 'role')
      ? `${name} is a role, not an attribute`
      : `No action has ${name}`;
    const finding = noEffect(`${cause}, so this sayso has no effect.`, occurrence);
    yield withFix(finding, `Remove the sayso over ${name}`, () => removeSayso(source, occurrence));
  }
  for (const second of repeatedIn(attributes, ({ $refText }) => $refText)) {
    const finding = noEffect(`${second.$refText} stands twice on this line.`, spanOf(second));
    yield withFix(finding, `Remove the second ${second.$refText}`, () => removeReference(source, attributes, second));
  }
}

export function checkRepeatedItems(action: ast.Action, source: Source): Finding[] {
  return repeatedTerms(plainTermsOf(action), `in ${action.name}`, source);
}

export function checkRepeatedClauses(_: ast.Document, source: Source): Finding[] {
  const terms = itemsIn(source.declared.clauses).filter((item) => item.$type === 'Term');
  return repeatedTerms(terms, 'in "what"', source);
}

export function checkRepeatedOptions({ options }: ast.Condition, source: Source): Finding[] {
  if (options.length < 2) return [];
  const termsOf = (parts: ast.Part[]): ast.Term[] => parts.filter((part) => part.$type === 'Term');
  const loneTerms = termsOf(options.filter(({ parts }) => parts.length === 1).map(({ parts }) => parts[0]));
  const withinOptions = options.flatMap(({ parts }) => repeatedTerms(termsOf(parts), 'around "and"', source));
  return [...repeatedTerms(loneTerms, 'around "or"', source), ...withinOptions];
}

export function* checkNonoAddsConflict(line: ast.Nono, source: Source): Iterable<Finding> {
  if (!isWellFormed(source)) return;
  const { actions } = line;
  for (const second of repeatedIn(actions, ({ $refText }) => $refText)) {
    const name = second.$refText;
    const finding = noEffect(`${name} cannot conflict with itself: ${howOften(name, 'nono', source)}.`, spanOf(second));
    const removal = (): Edit =>
      actions.length > 2 ? removeReference(source, actions, second) : removeNode(source, line);
    const remove = (): Fix => ({ title: `Remove the conflict of ${name} with itself`, edits: [removal()] });
    yield { ...finding, fixes: () => [...limitToOne(name, source, removal()), remove()] };
  }
  const covering = coveringLines(source).get(line);
  if (!covering) return;
  const finding = noEffect(`Line ${lineOf(covering)} already makes these actions conflict.`, spanOf(line));
  yield withFix(finding, 'Remove the repeated nono', () => removeNode(source, line));
}

export function* checkNogoAddsConflict(nogo: ast.Nogo, source: Source): Iterable<Finding> {
  if (!isWellFormed(source)) return;
  const [from, to] = [nogo.source.$refText, nogo.target.$refText];
  const pair = `${from} -/> ${to}`;
  const span = spanOf(nogo);
  const remove = (): Fix => ({ title: `Remove "${pair}"`, edits: [removeNode(source, nogo)] });
  const covering = coveringLines(source).get(nogo);
  if (from === to) {
    const finding = noEffect(`"${pair}" has no effect: ${howOften(from, 'nogo', source)}.`, span);
    yield { ...finding, fixes: () => [...limitToOne(from, source, removeNode(source, nogo)), remove()] };
  } else if (covering) {
    yield { ...noEffect(`Line ${lineOf(covering)} already says "${pair}".`, span), fixes: () => [remove()] };
  } else if (
    nogo.source.ref &&
    nogo.target.ref &&
    isSound(source) &&
    trapsOf(source).comesTooLate({ source: from, target: to })
  ) {
    const message = `"${pair}" has no effect: ${from} waits for ${to}, so it always comes too late to block it.`;
    yield { ...noEffect(message, span), fixes: () => [remove()] };
  }
}

function noEffect(message: string, span: Span): Finding {
  return { code: 'no-effect', message, span };
}

function withFix(finding: Finding, title: string, edit: () => Edit): Finding {
  return { ...finding, fixes: () => [{ title, edits: [edit()] }] };
}

function repeatedTerms(terms: ast.Term[], place: string, source: Source): Finding[] {
  if (terms.length < 2 || !isWellFormed(source)) return [];
  return repeatedIn(terms, nameOf).map((second) => {
    const name = nameOf(second);
    const first = terms.find((term) => nameOf(term) === name) ?? second;
    // The mark of a key must outlive the term that carries it.
    const keepMark = second.key && !first.key ? [replace(spanOf(first), `${name} key`)] : [];
    const fix = (): Fix => ({ title: `Remove the second ${name}`, edits: [...keepMark, removeNode(source, second)] });
    return { ...noEffect(`${name} stands twice ${place}.`, spanOf(second.target)), fixes: () => [fix()] };
  });
}

/** Why a conflict of an action with itself says nothing. */
function howOften(name: string, section: 'nono' | 'nogo', source: Source): string {
  const varying = varyingKeysOf(source);
  const keys =
    actionsOf(source)
      .get(name)
      ?.keys.filter((key) => varying.has(key)) ?? [];
  if (keys.length === 0 || keys.join() === actionsOf(source).get(name)?.one)
    return 'an action happens at most once anyway';
  const limit = `${name} happens once for each ${listOf(keys)}, and a ${section} cannot limit it to one in all`;
  const term = termForOne(name, source);
  const form = term ? `"one ${nameOf(term)}" in ${name}` : `an action that lacks ${listOf(keys)}`;
  return `${limit}. For that, write ${form}`;
}

/** The key of the action before which "one" can be written. */
function termForOne(name: string, source: Source): ast.Term | undefined {
  const action = actionsOf(source).get(name);
  const key = action && !action.one ? keyOfOne(source.protocol, action) : undefined;
  const parameters = source.symbols.actions.get(name)?.parameters ?? [];
  const alone = parameters.filter((parameter) => !parameter.quantifier && toCondition(parameter) === key);
  return termsIn(alone).at(0);
}

/** Writes "one" in place of a conflict of the action with itself, which `removal` takes away. */
function limitToOne(name: string, source: Source, removal: Edit): Fix[] {
  const term = termForOne(name, source);
  return term
    ? [{ title: `Write "one ${nameOf(term)}" in ${name}`, edits: [insert(spanOf(term).offset, 'one '), removal] }]
    : [];
}

const varyingKeysOf = oncePerSource(({ protocol }) => new Set(varyingKeys(protocol)));

const usage = oncePerSource(({ declared, symbols }) => {
  const roles = declared.performances.map(({ role }) => role);
  const unknownPerformers = roles.filter(({ ref }) => !ref).map(({ $refText }) => $refText);
  const attributesWithoutSayso = symbols.names('attribute').filter((name) => !symbols.saysoOver(name));
  return {
    performers: new Set(roles.map(({ $refText }) => $refText)),
    unknownPerformers: unknownPerformers.slice(0, MAX_MISSPELLINGS),
    attributesWithoutSayso: attributesWithoutSayso.slice(0, MAX_MISSPELLINGS),
  };
});

/** For each `nono` or `nogo` that an earlier one implies, that earlier one. */
const coveringLines = oncePerSource(({ declared }) => {
  const covering = new Map<AstNode, AstNode>();
  const nonosWith = new Map<string, { line: ast.Nono; members: Set<string> }[]>();
  for (const line of declared.nono) {
    const names = unique(line.actions.map((action) => action.$refText));
    const [fewest] = names.map((name) => nonosWith.get(name) ?? []).sort((a, b) => a.length - b.length);
    const earlier = fewest.find(({ members }) => names.length > 1 && names.every((name) => members.has(name)));
    const entry = { line, members: new Set(names) };
    if (earlier) covering.set(line, earlier.line);
    else for (const name of names) addTo(nonosWith, name, entry);
  }
  const nogos = new Map<string, ast.Nogo>();
  for (const nogo of declared.nogo) {
    const pair = `${nogo.source.$refText} ${nogo.target.$refText}`;
    const earlier = nogos.get(pair);
    if (earlier) covering.set(nogo, earlier);
    else nogos.set(pair, nogo);
  }
  return covering;
});
