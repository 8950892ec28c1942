// The morphs of one message: a choice for each of its aspects, where the choices can hold together.
// A branch is dropped at its first contradiction, so the work follows the morphs that remain.
import { uniqueBy } from '../../util/collections';
import { CompileError, type Draft, type Parameter, signature } from '../schema';

export const MAX_MORPHS = 512;
const MAX_BRANCHES = 200 * MAX_MORPHS;

/** One way to adorn some parameters. Its sets are facts of a `Precedence`. */
export interface Adorning {
  parameters: Parameter[];
  /** What must still be unbound. */
  unbound?: bigint;
  /** For each thing that must be bound, the ways that it can be: each as all that is then bound too. */
  implied?: bigint[][];
}

export function expandMorphs(message: Omit<Draft, 'parameters'>, aspects: Adorning[][]): Draft[] {
  const fixed = aspects.filter((choices) => choices.length === 1).flat();
  const open = aspects.filter((choices) => choices.length !== 1);
  const morphs: Draft[] = [];
  const stack = [
    { chosen: [] as Adorning[], unbound: fixed.reduce((set, choice) => set | (choice.unbound ?? 0n), 0n) },
  ];
  let branches = 0;
  for (let top = stack.pop(); top; top = stack.pop()) {
    const { chosen, unbound } = top;
    if (++branches > MAX_BRANCHES || morphs.length > MAX_MORPHS) throw tooManyMorphs(message.origin);
    const isPossible = ({ implied = [] }: Adorning): boolean =>
      implied.every((ways) => ways.some((way) => (way & unbound) === 0n));
    if (!fixed.every(isPossible) || !chosen.every(isPossible)) continue;
    if (chosen.length < open.length) {
      for (const choice of open[chosen.length].toReversed())
        stack.push({ chosen: [...chosen, choice], unbound: unbound | (choice.unbound ?? 0n) });
      continue;
    }
    const picks = chosen.values();
    const picked = aspects.map((choices) => (choices.length === 1 ? choices[0] : (picks.next().value as Adorning)));
    const parameters = merged(picked.flatMap((choice) => choice.parameters));
    if (parameters) morphs.push({ ...message, parameters });
  }
  if (morphs.length > MAX_MORPHS) throw tooManyMorphs(message.origin);
  return uniqueBy(morphs, signature);
}

export function tooManyMorphs(origin: string | number): CompileError {
  if (typeof origin === 'number')
    return new CompileError(
      `Clause ${origin + 1} of "what" can be met in more than ${MAX_MORPHS} ways, and each needs a message. Split the clause.`,
    );
  const advice = 'Make it wait for the actions that bind its attributes, or give it fewer "or" items.';
  return new CompileError(
    `${origin} would need more than ${MAX_MORPHS} morphs, one for each way that its attributes can be bound or not. ${advice}`,
    origin,
  );
}

/** Each name once. Undefined where one has two adornments. */
function merged(parameters: Parameter[]): Parameter[] | undefined {
  const byName = new Map(parameters.map((parameter) => [parameter.name, parameter]));
  return parameters.every(({ name, adornment }) => byName.get(name)?.adornment === adornment)
    ? [...byName.values()]
    : undefined;
}
