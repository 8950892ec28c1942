// The comment at the top of the output: where it came from, and how far it can be trusted.
import { printCondition } from '../../condition';
import type { Nogo } from '../../protocol';
import { unique } from '../../util/collections';
import { capitalize, countOf, listOf } from '../../util/words';
import { type Assurance, describeAssurance, GENERATED_MARK } from '../assurance';
import type { OutcomeComparison } from '../check/outcomes';
import { describeLostOutcome } from '../coordinate/race';
import type { Schema } from '../schema';

export interface Header {
  sourceName: string;
  assurance: Assurance;
  bindings?: number;
  /** Completes the heading of the assurance. */
  reason: string;
  /** The requirements that the source or this output violates. */
  violated: { text: string }[];
  /** The results of the `possible` requirements that this output cannot meet. */
  lost: { lostInBspl?: string }[];
  ignoredNogos: Nogo[];
  handshakes: { decider: string; actions: string[] }[];
  /** The roles that can open an enactment of the BSPL, and those that can open one only in the source. */
  openers: { kept: string[]; lost: string[] };
  /** Undefined where the output has no guarantee, so that lost outcomes are beside the point. */
  outcomes?: OutcomeComparison;
  /** What agents on the `bspl` adapter must know. */
  caveats: string[];
}

const MAX_LOST_OUTCOMES_NAMED = 5;

/** One sentence or two for each line. */
export function headerLines(header: Header): string[] {
  const { sourceName, assurance, reason, violated, lost, ignoredNogos, handshakes, outcomes, caveats } = header;
  const heading = describeAssurance(header);
  return [
    `${GENERATED_MARK} from ${sourceName}. Edit the source, not this file.`,
    `${assurance === 'not-guaranteed' ? `WARNING: ${heading}` : capitalize(heading)}: ${reason}.`,
    ...violated.map(({ text }) => `WARNING: this violates the requirement "${text}".`),
    ...lost.map(({ lostInBspl }) => `WARNING: a requirement is out of reach. ${lostInBspl}`),
    ...ignoredNogos.map(
      ({ source, target }) =>
        `WARNING: the nogo "${source} -/> ${target}" is ignored, because it has a name that is no action.`,
    ),
    ...handshakes.map(({ decider, actions }) => `${decider} decides on ${listOf(actions)}, by ask and grant.`),
    ...openerLines(header.openers),
    ...(outcomes ? outcomeLines(outcomes) : []),
    ...caveats,
  ];
}

function openerLines({ kept, lost }: Header['openers']): string[] {
  if (lost.length === 0) return [];
  return [`Only ${listOf(kept)} can open an enactment. In the source, ${listOf(lost, 'and', Infinity)} can too.`];
}

function outcomeLines({ lost, isComplete }: OutcomeComparison): string[] {
  const named = lost.slice(0, MAX_LOST_OUTCOMES_NAMED);
  const lines = named.map((outcome) => `Lost outcome: no enactment ends with ${describeLostOutcome(outcome)}.`);
  const unnamed = lost.length - named.length;
  if (unnamed > 0) lines.push(`At least ${countOf(unnamed, 'more is', 'more are')} lost.`);
  if (!isComplete) lines.push('Not every outcome of the source was compared, so a lost one may go unnamed.');
  return lines;
}

/** The rules that come on top of BSPL, for `each` and `one`. */
export function ruleLines(schemas: readonly Schema[]): string[] {
  const rules = schemas.flatMap(({ name, from, counts, each = [], one }) => [
    ...(counts
      ? [
          `${from} binds ${name} to the number of bindings of ${counts.key} for which it has sent ${listOf(counts.startedBy, 'or', Infinity)}.`,
        ]
      : []),
    ...each.map(
      ({ key, condition, count }) =>
        `${from} sends ${name} only once it knows ${printCondition(condition)} for as many bindings of ${key} as ${count} says.`,
    ),
    ...(one === undefined ? [] : [`${from} sends ${name} for one ${one} at most.`]),
  ]);
  if (rules.length === 0) return [];
  const lead =
    'BSPL cannot state the rules below. The check assumes them, and generated agents keep them. A plain bspl agent must keep them itself.';
  return [lead, ...unique(rules).map((rule) => `Rule: ${rule}`)];
}
