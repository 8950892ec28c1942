// The verdicts by one version of the protocol. Two caches spare most of the work. An enactment's pattern is its lines
// without their values, and an uneventful pattern is judged once. Its shape is the set of its instances, with the roles
// that have no log, and a shape is searched once, by decide.ts.
import {
  boundOf,
  Budget,
  countOf,
  getOrCreate,
  type Instance,
  keyStructureOf,
  LimitReached,
  listOf,
  Model,
  unique,
  withinLimits,
} from '@langshaw/core';
import { decide, type Decision } from './decide';
import { Entries, type LoggedEnactment, type LoggedFault } from './entries';
import { unconfirmedIn } from './hearsay';
import type { StoredLine } from '../enactments/line-store';
import { Numbering } from './numbering';
import { patternOf } from './pattern';
import { type AuditedEnactment, printKeyValues, type Replay, type Assessment } from '../report/report';
import { lineOfRule } from '../report/rule';
import { complete, open } from './turns';
import { TypeCheck } from './types';
import { ValueCheck } from './values';
import type { AuditSubject } from '../versions';

export interface Ruling {
  assessment: Assessment;
  /** Works out what the explorer shows. The steps and the notes are empty where a limit is reached. */
  replay: () => Omit<Replay, keyof AuditedEnactment>;
}

/** An assessment, with the fault from which the explorer can later draw it. */
interface Conclusion {
  assessment: Assessment;
  fault?: LoggedFault;
}

interface Undecided {
  status: 'undecided';
  reason: string;
}

/** An enactment in the terms of a model. */
interface Placed {
  model: Model;
  /** The instance of each entry. */
  ids: number[];
  /** The same instances, each once and in ascending order. */
  logged: number[];
}

/** Models are kept for other enactments until they have this many instances in all. */
const MAX_KEPT_INSTANCES = 50_000;
const MAX_KEPT_PATTERNS = 10_000;
const MAX_BINDINGS_TOLD = 12;

export class Rulings {
  private readonly models = new Map<string, Model>();
  private keptInstances = 0;
  private readonly shapes = new Map<string, Decision | Undecided>();
  private readonly uneventful = new Map<string, Conclusion>();
  private readonly source: Model;
  private readonly entries: Entries;
  private readonly values: ValueCheck;
  private readonly types: TypeCheck;

  constructor(private readonly subject: AuditSubject) {
    this.source = new Model(subject.protocol);
    this.entries = new Entries(subject.protocol);
    this.values = new ValueCheck(this.source);
    this.types = new TypeCheck(subject.protocol, (attribute) => this.values.firstBindersOf(attribute));
  }

  /** The roles in `unseenRoles` may have done anything. The logs of those in `excused` may lack what others heard of. */
  on(lines: readonly StoredLine[], unseenRoles: string[], excused: string[]): Ruling {
    const { assessment, fault } = this.recall(lines, unseenRoles, excused);
    const replay: Ruling['replay'] = () => ({
      ...this.stepsOf(this.entries.of(lines), new Set(unseenRoles)),
      offending: fault?.events.filter(({ role }) => role === (fault.role ?? role)) ?? [],
      rule: fault?.rule,
      versionName: this.subject.name,
    });
    return { assessment, replay };
  }

  /** Reuses the conclusion for the same pattern. Only conclusions that name no value and no line are kept. */
  private recall(lines: readonly StoredLine[], unseen: string[], excused: string[]): Conclusion {
    const areTypesRight = this.types.areRight(lines);
    const pattern = areTypesRight ? patternOf(lines) : undefined;
    const identity = pattern && `${unseen.join()} ${excused.join()} ${pattern}`;
    const known = identity && this.uneventful.get(identity);
    if (known) return known;
    const enactment = this.entries.of(lines);
    const fault = enactment.fault ?? (areTypesRight ? undefined : this.types.faultIn(enactment.entries));
    if (fault) return this.violated(fault);
    const found = withinLimits(() => this.conclusionOn(enactment, new Set(unseen), new Set(excused)));
    if (found instanceof LimitReached) return { assessment: undecidedBy(found) };
    const { status, owed, unconfirmed } = found.assessment;
    const isUneventful = status === 'complete' && !owed && !unconfirmed;
    if (identity && isUneventful && this.uneventful.size < MAX_KEPT_PATTERNS) this.uneventful.set(identity, found);
    return found;
  }

  private stepsOf(enactment: LoggedEnactment, unseen: ReadonlySet<string>): Pick<Replay, 'steps' | 'notes'> {
    const replay = withinLimits(() => {
      const numbering = new Numbering(this.subject.protocol, enactment.entries);
      const { model, logged, steps } = this.search(enactment, numbering, unseen);
      const isLogged = new Set(logged);
      const shown = steps.flat().map((id) => model.instances[id]);
      const assumed = unique(shown.filter(({ id }) => !isLogged.has(id)).map(({ action }) => action.name));
      const notes = [
        ...(assumed.length > 0 ? [`No log has ${listOf(assumed)}. That is one guess at what happened unseen.`] : []),
        ...bindingNotes(model, numbering, shown),
      ];
      return { steps: model.stepsOf(steps), notes };
    });
    return replay instanceof LimitReached ? { steps: [], notes: [] } : replay;
  }

  private conclusionOn(
    enactment: LoggedEnactment,
    unseen: ReadonlySet<string>,
    excused: ReadonlySet<string>,
  ): Conclusion {
    const numbering = new Numbering(this.subject.protocol, enactment.entries);
    const placed = this.place(enactment, numbering, 1);
    const conclusion = this.conclusionIn(placed, enactment, numbering, unseen);
    const unconfirmed = unconfirmedIn(placed.model, numbering, enactment.entries, placed.ids, excused);
    return unconfirmed.length > 0
      ? { ...conclusion, assessment: { ...conclusion.assessment, unconfirmed } }
      : conclusion;
  }

  private conclusionIn(
    placed: Placed,
    enactment: LoggedEnactment,
    numbering: Numbering,
    unseen: ReadonlySet<string>,
  ): Conclusion {
    const { entries } = enactment;
    const { model, ids, logged } = placed;
    const label = (instance: Instance): string => numbering.label(instance);
    const shape = `${[...unseen].join()} ${numbering.signature} ${logged.join()}`;
    const decision = getOrCreate(this.shapes, shape, () => {
      const found = withinLimits(() => this.search(enactment, numbering, unseen, placed).decision);
      return found instanceof LimitReached ? undecidedBy(found) : found;
    });
    if (decision.status === 'violated') {
      const cited = decision.reason.filter((part) => typeof part !== 'string');
      const citedIds = cited.map((instance) => model.idAt(instance.action.name, instance));
      const places = entries.filter((_, index) => citedIds.includes(ids[index]));
      const reason = decision.reason.map((part) => (typeof part === 'string' ? part : label(part))).join('');
      return this.violated({ ...decision, reason, places, events: citedIds.map((id) => model.eventOf(id)) });
    }
    const fault = this.values.faultIn({ model, entries, ids, unseen }, label);
    if (fault) return this.violated(fault);
    if (decision.status === 'open') return { assessment: open(decision, numbering) };
    return { assessment: decision.status === 'complete' ? complete(decision.owed, numbering) : decision };
  }

  /**
   * One spare binding of each key shows who can start another. Unseen roles may have used more: as many as decide the
   * protocol, less the one for a fault. Where keys do not nest, no number is known to be enough.
   */
  private search(
    enactment: LoggedEnactment,
    numbering: Numbering,
    unseen: ReadonlySet<string>,
    withOneSpare = this.place(enactment, numbering, 1),
  ): Placed & { decision: Decision | Undecided; steps: number[][] } {
    const { limits } = this.subject;
    const budget = new Budget(limits);
    const decideIn = (placed: Placed): Placed & ReturnType<typeof decide> => ({
      ...placed,
      ...decide(placed.model, placed.logged, unseen, budget),
    });
    const mayChange = ({ decision }: { decision: Decision }): boolean =>
      decision.status === 'violated' && decision.dependsOnBindings === true && this.canStartBindingsUnseen(unseen);
    const first = decideIn(withOneSpare);
    if (!mayChange(first)) return first;
    const { highest, decidesAll } = boundOf(this.source, limits.bindings);
    const spare = decidesAll ? highest - 1 : highest;
    const second = spare > 1 ? decideIn(this.place(enactment, numbering, spare)) : first;
    if (decidesAll || !mayChange(second)) return second;
    const reason = `Unseen actions with up to ${countOf(spare, 'further binding')} of each key do not explain it. More might.`;
    return { ...second, decision: { status: 'undecided', reason } };
  }

  private canStartBindingsUnseen(unseen: ReadonlySet<string>): boolean {
    const { protocol } = this.subject;
    const { varying } = keyStructureOf(protocol);
    return protocol.actions.some(({ role, keys }) => unseen.has(role) && keys.some((key) => varying.includes(key)));
  }

  /** In a model with the logged bindings of each key, and `spare` more. */
  private place({ entries }: LoggedEnactment, numbering: Numbering, spare: number): Placed {
    const { protocol, limits } = this.subject;
    const model = getOrCreate(this.models, `${spare} ${numbering.signature}`, () => {
      if (this.keptInstances > MAX_KEPT_INSTANCES) {
        this.models.clear();
        this.keptInstances = 0;
      }
      const made = new Model(protocol, (key, before) => numbering.count(key, before) + spare, new Budget(limits));
      this.keptInstances += made.size;
      return made;
    });
    const ids = entries.map(({ action }, index) => model.idAt(action.name, numbering.addresses[index]));
    return { model, ids, logged: [...Int32Array.from(new Set(ids)).sort()] };
  }

  private violated(fault: LoggedFault): Conclusion {
    const { reason, role, rule, places } = fault;
    const protocolLine = rule && lineOfRule(this.subject, rule, this.source);
    const protocolFile = protocolLine === undefined ? undefined : this.subject.name;
    const logLines = places.map(({ log, line }) => ({ log, line }));
    return { assessment: { status: 'violated', reason, role, protocolLine, protocolFile, logLines }, fault };
  }
}

function undecidedBy({ message }: LimitReached): Undecided {
  return { status: 'undecided', reason: `It could not be decided: ${message}.` };
}

/** The lanes number the bindings, so this says which is which. */
function bindingNotes(model: Model, numbering: Numbering, shown: Instance[]): string[] {
  const pairs = shown.flatMap((instance) => {
    const values = printKeyValues(numbering.keyValuesOf(instance));
    return values ? [`${printKeyValues(model.keysOf(instance) ?? {})} is ${values}`] : [];
  });
  return pairs.length > 0 ? [`In the lanes, ${listOf(unique(pairs), 'and', MAX_BINDINGS_TOLD)}.`] : [];
}
