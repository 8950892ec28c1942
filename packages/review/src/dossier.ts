// All that the report's page shows, as plain data. The diagram is not laid out yet, because that needs Graphviz.
import {
  conclusionOf,
  describeWay,
  groupBy,
  groupsOf,
  isFailure,
  listOf,
  notesOn,
  printType,
  subjectOf,
  typeOf,
  uniqueBy,
  type Conclusion,
  type Exhibits,
  type Overview,
  type Protocol,
  type Scene,
  type Visibility,
} from '@langshaw/core';
import {
  checkedFindings,
  compiledFindings,
  rangeOf,
  requirementStatuses,
  type Severity,
  severityOf,
  sortAndCap,
  summarise,
  type Summary,
  withoutIgnored,
} from '@langshaw/language';
import type { CheckedText } from './checked-text';
import type { Section } from './sections';

export interface Dossier extends Summary {
  name: string;
  source: string;
  /** Where the page compares with an earlier version. */
  changes?: { title: string; summary: string; sections: Section[] };
  problems: { line: number; severity: Severity; message: string }[];
  overview?: Overview;
  counterexamples: Figure[];
  requirements: { text: string; verdict: string; figure?: Figure }[];
  outcomes?: { notes: string[]; choices: { heading?: string; ways: string[]; figures: Figure[] }[] };
  /** For each attribute: its type, the roles that can bind it, and those that get it. */
  values: { attribute: string; type: string; binders: string[]; receivers: string[] }[];
  visibility?: Visibility;
  bspl?: string;
}

/** An enactment, to be drawn in lanes. The scene's name is its caption. */
export interface Figure {
  scene: Scene;
  conclusion: Conclusion;
}

const VERDICTS = {
  holds: 'met',
  violated: 'violated',
  inconclusive: 'undecided',
  pending: 'undecided',
  skipped: 'not checked',
};

/** There are no results and no `exhibits` where the text is not verifiable. */
export function dossierOf({ analysis, verification, compilation }: CheckedText, exhibits?: Exhibits): Dossier {
  const findings = [
    ...checkedFindings(analysis, verification),
    ...(compilation ? compiledFindings(analysis, compilation) : []),
  ];
  const compiled = isFailure(compilation) ? undefined : compilation;
  const figureOf = (subject: string, caption: string, conclusion?: Conclusion): Figure[] => {
    const scene = exhibits?.enactments.get(subject);
    return scene ? [{ scene: { ...scene, name: caption }, conclusion: conclusion ?? conclusionOf(scene) }] : [];
  };
  const requirements = requirementStatuses(analysis, verification).map(({ text, verdict, result }) => {
    const word = VERDICTS[result?.stoppedBy ? 'inconclusive' : verdict];
    const conclusion = {
      sentences: [`The requirement is ${word}.`, result?.explanation ?? ''],
      isBad: verdict === 'violated',
    };
    return { text, verdict: word, figure: result && figureOf(subjectOf(result), text, conclusion).at(0) };
  });
  // One enactment can leave several clauses unmet.
  const stuck = uniqueBy(verification?.liveness.violations ?? [], ({ steps }) => JSON.stringify(steps));
  return {
    ...summarise(analysis, verification),
    name: analysis.protocol.name,
    source: analysis.text,
    problems: sortAndCap(withoutIgnored(analysis, findings)).map((finding) => ({
      line: rangeOf(analysis, finding.span).start.line + 1,
      severity: severityOf(finding),
      message: finding.message,
    })),
    overview: exhibits?.overview,
    counterexamples: [
      ...(verification?.safety.violations ?? []).flatMap((pair) =>
        figureOf(subjectOf(pair), `Unsafe: ${listOf(pair.actions)}`),
      ),
      ...stuck.flatMap((unmet) => figureOf(subjectOf(unmet), 'Stuck')),
    ],
    requirements,
    outcomes: exhibits && outcomesIn(exhibits),
    values: compiled ? valuesIn(analysis.protocol, compiled.visibility) : [],
    visibility: compiled?.visibility,
    bspl: compiled?.text,
  };
}

function valuesIn(protocol: Protocol, { attributes, disclosures }: Visibility): Dossier['values'] {
  const byAttribute = groupBy(disclosures, ({ attribute }) => attribute);
  return attributes.map((attribute) => {
    const type = typeOf(protocol, attribute);
    const own = byAttribute.get(attribute) ?? [];
    return {
      attribute,
      type: type ? printType(type) : 'any JSON',
      binders: own.filter(({ reason }) => reason === 'binds').map(({ role }) => role),
      receivers: own.filter(({ through }) => through.length > 0).map(({ role }) => role),
    };
  });
}

function outcomesIn({ outcomes, ways: scenes }: Exhibits): Dossier['outcomes'] {
  const { always, choices } = outcomes;
  const groups = groupsOf(outcomes);
  const notes = [
    `Always: ${always.length > 0 ? listOf(always, 'and', 30) : 'nothing'}.`,
    ...(choices.length > 1 ? ['The choices are independent: take one way of each to get a whole outcome.'] : []),
    ...notesOn(outcomes),
  ];
  const listed = scenes.map((own, index) => {
    const { heading, choice } = groups.at(index) ?? {};
    const captions = choice?.ways.map((way) => describeWay(choice, way)) ?? ['The only outcome'];
    return {
      heading,
      ways: choice?.ways.map(({ ending }, place) => `${ending}: ${captions[place]}`) ?? [],
      figures: own.map((scene, place) => ({
        scene: { ...scene, name: captions[place] },
        conclusion: conclusionOf(scene),
      })),
    };
  });
  return { notes, choices: listed };
}
