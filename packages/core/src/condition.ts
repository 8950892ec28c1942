// Reading and printing conditions: `what` clauses and the `or` items of actions.

/** A name that must be bound, or a combination of names. */
export type Condition = string | { all: Condition[] } | { any: Condition[] };

export function partsOf<Part>(condition: { all: Part[] } | { any: Part[] }): Part[] {
  return 'all' in condition ? condition.all : condition.any;
}

export function namesIn(condition: Condition): string[] {
  return typeof condition === 'string' ? [condition] : partsOf(condition).flatMap(namesIn);
}

/** The same condition with each name replaced. */
export function mapNames(condition: Condition, replace: (name: string) => Condition): Condition {
  if (typeof condition === 'string') return replace(condition);
  const parts = partsOf(condition).map((part) => mapNames(part, replace));
  return 'all' in condition ? { all: parts } : { any: parts };
}

export function printCondition(condition: Condition): string {
  if (typeof condition === 'string') return condition;
  if ('any' in condition) return condition.any.map(printCondition).join(' or ');
  return condition.all
    .map((part) => (typeof part !== 'string' && 'any' in part ? `(${printCondition(part)})` : printCondition(part)))
    .join(' and ');
}

/** The ways to meet a condition, each a list of names; undefined where there are more than `limit`. */
export function waysToMeet(condition: Condition, limit: number): string[][] | undefined {
  if (typeof condition === 'string') return [[condition]];
  let ways: string[][] = 'all' in condition ? [[]] : [];
  for (const part of partsOf(condition)) {
    const options = waysToMeet(part, limit);
    if (!options) return undefined;
    if ('any' in condition) ways.push(...options);
    else if (options.length === 1) ways.forEach((way) => options[0].forEach((name) => way.push(name)));
    else if (ways.length * options.length > limit) return undefined;
    else ways = ways.flatMap((way) => options.map((option) => [...way, ...option]));
    if (ways.length > limit) return undefined;
  }
  return ways.map((way) => [...new Set(way)]);
}

/** The condition as clauses, each a list of names of which one must be bound; undefined where there are more than `limit`. */
export function clausesOf(condition: Condition, limit: number): string[][] | undefined {
  const dual = (part: Condition): Condition => {
    if (typeof part === 'string') return part;
    return 'all' in part ? { any: part.all.map(dual) } : { all: part.any.map(dual) };
  };
  return waysToMeet(dual(condition), limit);
}

export function holds(condition: Condition, isBound: (name: string) => boolean): boolean {
  if (typeof condition === 'string') return isBound(condition);
  const isMet = (part: Condition): boolean => holds(part, isBound);
  return 'all' in condition ? condition.all.every(isMet) : condition.any.some(isMet);
}

/** Whether the condition has an "or" at any depth. */
export function hasChoice(condition: Condition): boolean {
  return typeof condition !== 'string' && ('any' in condition || condition.all.some(hasChoice));
}
