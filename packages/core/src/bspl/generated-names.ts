// The parameters that the compiler adds, each with the reason why it is there. None takes a name of the user's.
import { printCondition } from '../condition';
import { carriedBy, type Condition, type Protocol } from '../protocol';
import { clip } from '../util/words';

export interface Generated {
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
    return this.name(
      [attribute, '@', role],
      attribute,
      `Hands the right to bind ${attribute} to ${role}. One role holds that right at a time, so ${attribute} is bound once.`,
    );
  }

  ask(action: string, role: string, decider: string): string {
    return this.name(
      [action, '-ask'],
      action,
      `${role} asks ${decider} for leave to perform ${action}, which could otherwise race a conflicting message.`,
    );
  }

  grant(action: string, role: string, decider: string): string {
    return this.name(
      [action, '-grant'],
      action,
      `${decider} allows ${role} to perform ${action}. From then on nothing can block it.`,
    );
  }

  done(index: number, clause: Condition, origin: number): string {
    return this.name(
      ['done', String(index)],
      origin,
      `Bound once "${clip(printCondition(clause))}" is met. BSPL has no "or", so this one parameter stands for the clause.`,
    );
  }

  copy(subject: string, origin: string, sender: string, receiver: string): string {
    return this.name(
      [subject, '-to-', receiver],
      origin,
      `Marks that ${sender} has told ${receiver} of ${subject}. A message has one receiver, and each message must bind something.`,
      sender,
    );
  }

  private name(parts: string[], origin: string | number, why: string, sender = ''): string {
    const identity = [...parts, sender].join(' ');
    let name = this.given.get(identity);
    if (name === undefined) {
      for (name = parts.join(''); this.taken.has(name);) name += '_';
      this.given.set(identity, name);
      this.taken.add(name);
      this.reasons.set(name, { why, origin });
    }
    return name;
  }
}
