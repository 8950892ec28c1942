// A map whose keys are lists of names. It is quicker than one whose keys are joined for each line.

export class NameTree<Value> {
  /** For the names that lead here. */
  value?: Value;
  private readonly branches = new Map<string | null, NameTree<Value>>();

  /** The tree for one more name. Null can stand between two lists. */
  at(name: string | null): NameTree<Value> {
    let branch = this.branches.get(name);
    if (!branch) this.branches.set(name, (branch = new NameTree()));
    return branch;
  }
}
