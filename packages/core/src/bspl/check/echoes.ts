// An echo is a message of a strand that repeats a parameter from outside the strand. Where a role is told that
// parameter directly too, the echo adds nothing, and so is no link. docs/proofs.md has the argument.
import { addTo } from '../../util/collections';
import { type Bspl, carries, followsAtOnce, namesWith, type Schema } from '../schema';
import type { Network } from './network';

export class DirectRoutes {
  private readonly binders = new Map<string, Schema[]>();
  /** Each role with each parameter on which it has a `nil` or an `out`. */
  private readonly guarded = new Set<string>();

  private readonly bspl: Bspl;

  /** `outerKeys` are those that all strands of the key in question share. */
  constructor(
    private readonly network: Network,
    private readonly outerKeys: readonly string[],
  ) {
    this.bspl = network.bspl;
    for (const schema of this.bspl.schemas) {
      for (const name of namesWith(schema, 'out')) addTo(this.binders, name, schema);
      for (const name of namesWith(schema, 'nil', 'out')) this.guarded.add(`${schema.from} ${name}`);
    }
  }

  /** Whether the role knows the parameter in the end, wherever it is bound, even if no strand repeats it. */
  isTold(role: string, name: string): boolean {
    return this.hasRoutes(role, name, () => true);
  }

  /** Whether it can also be told at any moment, with nothing that could block one of its messages. */
  isToldHarmlessly(role: string, name: string): boolean {
    const canBlock = (carried: string): boolean =>
      !this.bspl.keys.includes(carried) &&
      this.guarded.has(`${role} ${carried}`) &&
      this.bindersOf(carried).some((binder) => binder.from !== role || !this.isOutside(binder));
    return this.hasRoutes(role, name, (route) => !namesWith(route, 'in', 'out').some(canBlock));
  }

  private hasRoutes(role: string, name: string, isGood: (route: Schema) => boolean): boolean {
    if (this.network.widened.has(name)) return false;
    const routes = this.bspl.schemas.filter((schema) => schema.to === role && carries(schema, name));
    const isRouted = (binder: Schema): boolean =>
      routes.some((route) => (route === binder || this.isSureCopy(route, binder)) && isGood(route));
    return this.bindersOf(name).every((binder) => this.isOutside(binder) && (binder.from === role || isRouted(binder)));
  }

  /** A copy whose own parameter no other schema binds cannot be blocked. */
  private isSureCopy(copy: Schema, original: Schema): boolean {
    return followsAtOnce(copy, original) && namesWith(copy, 'out').every((name) => this.bindersOf(name).length === 1);
  }

  /** It has just the outer keys, or some of them. */
  private isOutside(schema: Schema): boolean {
    return namesWith(schema, 'in', 'out').every(
      (name) => !this.bspl.keys.includes(name) || this.outerKeys.includes(name),
    );
  }

  private bindersOf(name: string): Schema[] {
    return this.binders.get(name) ?? [];
  }
}
