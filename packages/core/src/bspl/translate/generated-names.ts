// The parameters that the compiler adds, each with the reason why it is there. None takes a name of the user's.
import { namesIn, printCondition } from '../../condition';
import { carriedBy, type Condition, type Protocol } from '../../protocol';
import { getOrCreate } from '../../util/collections';
import { clip, listOf } from '../../util/words';

export interface Generated {
  kind: 'delegation' | 'ask' | 'grant' | 'latch' | 'marker' | 'copy';
  why: string;
  /** The action or attribute, or the index of the `what` clause, that it serves. */
  origin: string | number;
}

export class GeneratedNames {
  readonly reasons = new Map<string, Generated>();
  private readonly given = new Map<string, string>();
  private readonly taken: Set<string>;

  constructor(protocol: Protocol) {
    this.taken = new Set([
      ...protocol.keys,
      ...protocol.what.filter((clause) => typeof clause === 'string'),
      ...protocol.actions.flatMap((action) => [action.name, ...carriedBy(action)]),
    ]);
  }

  delegation(attribute: string, role: string): string {
    const why = `Hands the right to bind ${attribute} to ${role}. One role holds that right at a time, so ${attribute} is bound once.`;
    return this.name([attribute, '@', role], { kind: 'delegation', origin: attribute, why });
  }

  ask(action: string, role: string, decider: string): string {
    const why = `${role} asks ${decider} for leave to perform ${action}, which could otherwise race a conflicting message.`;
    return this.name([action, '-ask'], { kind: 'ask', origin: action, why });
  }

  grant(action: string, role: string, decider: string): string {
    const why = `${decider} allows ${role} to perform ${action}. From then on nothing can block it.`;
    return this.name([action, '-grant'], { kind: 'grant', origin: action, why });
  }

  latch(action: string, role: string, keys: readonly string[]): string {
    const why = `${role} commits to some ${action} for this ${listOf(keys)}. The bspl adapter enforces a nil on this, and not on ${action}, which has more keys.`;
    return this.name([action, '-latch'], { kind: 'latch', origin: action, why }, keys.toSorted().join());
  }

  seen(name: string, role: string, keys: readonly string[], origin: string | number): string {
    const why = `Marks that ${role} knows of some ${name} for this ${listOf(keys)}. A message with only these keys that carried ${name} itself would bind it for all the others.`;
    return this.name([name, '-seen'], { kind: 'marker', origin, why }, [role, ...keys.toSorted()].join());
  }

  count(key: string, closer: string, role: string): string {
    const why = `The number of bindings of ${key} that have started. ${role} binds it once ${closer} rules out further ones.`;
    return this.name([key, '-count'], { kind: 'marker', origin: closer, why }, closer);
  }

  known(attribute: string, role: string, origin: string | number): string {
    const why = `Marks that ${role} knows ${attribute}. A message waits for this where its receiver must not see ${attribute}.`;
    return this.name([attribute, '-known'], { kind: 'marker', origin, why }, role);
  }

  /** The name of a message, and of no parameter. */
  valueMessage(action: string, attribute: string): string {
    return this.take(`${action}-${attribute}`);
  }

  met(choice: Condition, role: string, keys: readonly string[], origin: string | number): string {
    const why = `Marks that ${role} knows "${clip(printCondition(choice))}" to be met, so that it needs no morph for each way.`;
    const scope = [role, ...keys, printCondition(choice)].join();
    return this.name([namesIn(choice)[0], '-or-else'], { kind: 'marker', origin, why }, scope);
  }

  done(index: number, clause: Condition, origin: number): string {
    const why = `Bound once "${clip(printCondition(clause))}" is met. BSPL has no "or", so this one parameter stands for the clause.`;
    return this.name(['done', String(index)], { kind: 'marker', origin, why });
  }

  copy(subject: string, origin: string, sender: string, receiver: string): string {
    const why = `Marks that ${sender} has told ${receiver} of ${subject}. A message has one receiver, and each message must bind something.`;
    return this.name([subject, '-to-', receiver], { kind: 'copy', origin, why }, sender);
  }

  /** The wanted name, with as many "_" after it as make it free. */
  private take(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) name += '_';
    this.taken.add(name);
    return name;
  }

  /** The same parts give the same name, within one `scope`. */
  private name(parts: string[], reason: Generated, scope = ''): string {
    return getOrCreate(this.given, [...parts, scope].join(' '), () => {
      const name = this.take(parts.join(''));
      this.reasons.set(name, reason);
      return name;
    });
  }
}
