// Random requirements, and what each means on the plain models.
import fc from 'fast-check';
import { evaluateExpression, namesInExpression } from '../../src/requirement';

export const attributesOf = ({ actions }) => [...new Set(actions.flatMap(({ attributes }) => attributes))];
export const numbered = (protocol, list) => ({
  ...protocol,
  requirements: list.map((requirement, index) => ({ ...requirement, text: '', line: index + 1 })),
});

export function withRandomRequirements(protocol) {
  const actions = protocol.actions.map(({ name }) => name);
  const name = fc.constantFrom(...actions, ...attributesOf(protocol));
  const over = (literal) => {
    const some = (part) => fc.array(part, { minLength: 1, maxLength: 2 });
    return some(some(literal).map((all) => ({ all }))).map((any) => ({ any }));
  };
  const expression = over(
    fc.oneof(
      name,
      name.map((not) => ({ not })),
    ),
  );
  const quantified = ['possible', 'never', 'always'].map((kind) => fc.record({ kind: fc.constant(kind), expression }));
  const ordered = fc.record({
    kind: fc.constant('only-after'),
    action: fc.constantFrom(...actions),
    expression: over(name),
  });
  const isGathering = protocol.name === 'Gathering';
  const forEach = fc.constant({ kind: 'only-after', action: 'E', expression: 'A', eachKey: 'K' });
  return fc
    .noShrink(fc.tuple(...quantified, ordered, ...(isGathering ? [forEach] : [])))
    .map((list) => numbered(protocol, list));
}

/** Whether the state is a witness of a `possible`, or a counterexample to another, as docs/requirements.md defines it. */
export function shows(
  plain,
  state,
  { kind, action, expression, eachKey },
  { facts = state, hasEnded = plain.isFinished(state) } = {},
) {
  const valueAt = (at) => evaluateExpression(expression, (name) => plain.holds(facts, name, { at }));
  const isMetFor = (done) =>
    eachKey ? plain.holdsForEach(facts, { key: eachKey, condition: expression }, done) : valueAt(done.at);
  if (kind === 'only-after') return state.some((done) => done.action.name === action && !isMetFor(done));
  const carriersOf = (name) => plain.protocol.actions.filter((one) => [one.name, ...one.attributes].includes(name));
  const hasKey = (key) =>
    namesInExpression(expression).some((name) => carriersOf(name).every(({ keys }) => keys.includes(key)));
  let readings = [{}];
  for (const key of plain.varying
    .filter(hasKey)
    .sort((a, b) => plain.outerKeys(a).length - plain.outerKeys(b).length)) {
    readings = readings.flatMap((at) => {
      const started = state.filter(
        (done) => key in done.at && plain.outerKeys(key).every((outer) => done.at[outer] === at[outer]),
      );
      return started.length > 0 ? started.map((done) => ({ ...at, [key]: done.at[key] })) : [at];
    });
  }
  return hasEnded && readings.some((at) => valueAt(at) === (kind !== 'always'));
}

export function withRandomVisibility(protocol) {
  const pairs = protocol.roles.flatMap((role) => attributesOf(protocol).map((name) => ({ role, attributes: [name] })));
  const kinds = fc.array(fc.constantFrom('never-sees', 'never-sees', 'sees', undefined), {
    minLength: 12,
    maxLength: 12,
  });
  return fc.noShrink(kinds).map((own) =>
    numbered(
      protocol,
      pairs.flatMap((pair, index) => (own[index] ? [{ ...pair, kind: own[index] }] : [])),
    ),
  );
}

/** More attributes have one owner, which is when the compiler must keep a secret. */
export const withOneOwner = (protocol) => ({
  ...protocol,
  sayso: protocol.sayso.map((line) => {
    const first = protocol.actions.find(({ attributes }) => attributes.includes(line.attribute));
    return first && line.attribute !== 'z' ? { ...line, ranking: [first.role] } : line;
  }),
});
