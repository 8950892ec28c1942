// What a `never sees` does to the other values, read from the BSPL's text.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { DEFAULT_LIMITS } from '../../src/budget';
import { runStages } from '../../src/pipeline';
import { tryHiding } from '../../src/repair/try-hiding';
import { protocols, runs } from '../support/arbitrary';
import { readBspl } from '../support/bspl-reader';
import { attributesOf, numbered, withOneOwner } from '../support/requirements';

const jobOf = (protocol) => ({ protocol, limits: { ...DEFAULT_LIMITS, seconds: 100 }, wantsBspl: true });

/** Each as "Role attribute". */
function seen(protocol) {
  const { schemas } = readBspl(runStages(jobOf(protocol)).compilation.text);
  const pairs = schemas.flatMap(({ from, to, parameters }) =>
    parameters
      .filter(({ name, adornment }) => adornment !== 'nil' && attributesOf(protocol).includes(name))
      .flatMap(({ name }) => [`${from} ${name}`, `${to} ${name}`]),
  );
  return new Set(pairs);
}

test('each value that is offered for hiding is hidden, and no role gets another value for it', () => {
  const sources = protocols({ maxActions: 5, secondKey: 0, conflicts: 0.5 })
    .map(withOneOwner)
    .filter((protocol) => protocol.roles.length > 2 && attributesOf(protocol).length > 1)
    .filter((protocol) => runStages(jobOf(protocol)).compilation.assurance === 'checked');
  let hidden = 0;
  const property = fc.property(sources, (source) => {
    for (let protocol = source; ; hidden++) {
      const offered = tryHiding(jobOf(protocol), runStages(jobOf(protocol))).disclosures.find((one) => one.canBeHidden);
      if (!offered) return;
      const { role, attribute } = offered;
      const before = seen(protocol);
      protocol = numbered(protocol, [
        ...(protocol.requirements ?? []),
        { kind: 'never-sees', role, attributes: [attribute] },
      ]);
      const after = seen(protocol);
      for (const secret of protocol.requirements) expect(after).not.toContain(`${secret.role} ${secret.attributes[0]}`);
      expect([...after.difference(before)].filter((pair) => !pair.endsWith(` ${attribute}`))).toEqual([]);
    }
  });
  fc.assert(property, runs(60));
  expect(hidden).toBeGreaterThan(10);
});

test('a message that a secret sends to another role does not take its other values along', () => {
  const text = snippet('C', 'P: A(ID, x); Q: B(ID, x, y, z); R: C(ID, B, y); P: D(ID, B, z); sayso P: x; Q: y, z');
  const before = seen(protocolOf(text));
  for (const pair of before) {
    const [role, attribute] = pair.split(' ');
    const gained = seen(protocolOf(`${text}#@ ${role} never sees ${attribute}`)).difference(before);
    expect([...gained].filter((other) => !other.endsWith(attribute))).toEqual([]);
  }
});
