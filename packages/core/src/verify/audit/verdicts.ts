// The verdict on each enactment, once all logs are read. Enactments of one shape are decided once.
import { Budget, LimitReached, type Limits, withinLimits } from '../../budget';
import type { Protocol } from '../../protocol';
import { boundOf } from '../../search/bound';
import type { Instance } from '../../semantics/instances';
import { keyStructureOf } from '../../semantics/keys';
import { Model } from '../../semantics/model';
import { getOrCreate, unique } from '../../util/collections';
import { countOf, listOf } from '../../util/words';
import { decide, type Decision } from './decide';
import type { LoggedEnactment, LoggedFault } from './enactments';
import { Numbering } from './numbering';
import { type AuditedEnactment, printKeyValues, type Replay } from './report';
import { complete, open } from './standing';
import { ValueCheck } from './values';

/** A protocol, and what else an audit needs beside the logs. */
export interface AuditSubject {
  protocol: Protocol;
  /** The line of each action, in the order of `protocol.actions`. */
  actionLines: number[];
  /** For each shape of enactment. */
  limits: Limits;
}

type Verdict = Omit<AuditedEnactment, 'keys'>;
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
const MAX_BINDINGS_TOLD = 12;

export class Verdicts {
  private readonly models = new Map<string, Model>();
  private keptInstances = 0;
  private readonly shapes = new Map<string, Decision | Undecided>();
  private readonly values: ValueCheck;

  constructor(
    private readonly subject: AuditSubject,
    private readonly unseen: ReadonlySet<string>,
  ) {
    this.values = new ValueCheck(subject.protocol, unseen);
  }

  on(enactment: LoggedEnactment): AuditedEnactment {
    const { keys, fault } = enactment;
    const verdict = fault ? this.violated(fault) : withinLimits(() => this.verdictOn(enactment));
    return { keys, ...(verdict instanceof LimitReached ? undecidedBy(verdict) : verdict) };
  }

  /** The steps and the notes are empty where a limit is reached. */
  replayOf(enactment: LoggedEnactment): Pick<Replay, 'steps' | 'notes'> {
    const replay = withinLimits(() => {
      const numbering = new Numbering(this.subject.protocol, enactment.entries);
      const { model, logged, steps } = this.search(enactment, numbering);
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

  private verdictOn(enactment: LoggedEnactment): Verdict {
    const { entries } = enactment;
    const numbering = new Numbering(this.subject.protocol, entries);
    const label = (instance: Instance): string => numbering.label(instance);
    const placed = this.place(enactment, numbering, 1);
    const { model, ids, logged } = placed;
    const decision = getOrCreate(this.shapes, `${numbering.signature} ${logged.join()}`, () => {
      const found = withinLimits(() => this.search(enactment, numbering, placed).decision);
      return found instanceof LimitReached ? undecidedBy(found) : found;
    });
    if (decision.status === 'violated') {
      const cited = decision.reason.filter((part) => typeof part !== 'string');
      const citedIds = cited.map((instance) => model.idAt(instance.action.name, instance));
      const places = entries.filter((_, index) => citedIds.includes(ids[index]));
      const reason = decision.reason.map((part) => (typeof part === 'string' ? part : label(part))).join('');
      return this.violated({ ...decision, reason, places });
    }
    const fault = this.values.faultIn(model, entries, ids, label);
    if (fault) return this.violated(fault);
    if (decision.status === 'open') return open(decision, numbering);
    return decision.status === 'complete' ? complete(decision.owed, numbering) : decision;
  }

  /**
   * One spare binding of each key shows who can start another. Unseen roles may have used more: as many as decide the
   * protocol, less the one for a fault. Where keys do not nest, no number is known to be enough.
   */
  private search(
    enactment: LoggedEnactment,
    numbering: Numbering,
    withOneSpare = this.place(enactment, numbering, 1),
  ): Placed & { decision: Decision | Undecided; steps: number[][] } {
    const { protocol, limits } = this.subject;
    const budget = new Budget(limits);
    const decideIn = (placed: Placed): Placed & ReturnType<typeof decide> => ({
      ...placed,
      ...decide(placed.model, placed.logged, this.unseen, budget),
    });
    const mayChange = ({ decision }: { decision: Decision }): boolean =>
      decision.status === 'violated' && decision.dependsOnBindings === true && this.canStartBindingsUnseen();
    const first = decideIn(withOneSpare);
    if (!mayChange(first)) return first;
    const { highest, decidesAll } = boundOf(new Model(protocol), limits.bindings);
    const spare = decidesAll ? highest - 1 : highest;
    const second = spare > 1 ? decideIn(this.place(enactment, numbering, spare)) : first;
    if (decidesAll || !mayChange(second)) return second;
    const reason = `Unseen actions with up to ${countOf(spare, 'further binding')} of each key do not explain it. More might.`;
    return { ...second, decision: { status: 'undecided', reason } };
  }

  private canStartBindingsUnseen(): boolean {
    const { protocol } = this.subject;
    const { varying } = keyStructureOf(protocol);
    return protocol.actions.some(
      ({ role, keys }) => this.unseen.has(role) && keys.some((key) => varying.includes(key)),
    );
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

  private violated({ reason, role, rule, places }: LoggedFault): Verdict {
    const { protocol, actionLines } = this.subject;
    const protocolLine = typeof rule === 'object' ? actionLines[protocol.actions.indexOf(rule)] : rule;
    return { status: 'violated', reason, role, protocolLine, logLines: places.map(({ log, line }) => ({ log, line })) };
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
