// Ways to break right BSPL, so that the check has something to find.
import fc from 'fast-check';
import type { Bspl, Parameter, Schema } from '../../src/bspl/schema';
import { Plan } from '../../src/bspl/translate/plan';
import { toBspl, translate } from '../../src/bspl/translate/translate';
import { Budget, DEFAULT_LIMITS } from '../../src/budget';
import { verify } from '../../src/verify/verify';

/** With the groups coordinated whose bit is set in `choice`, and with no check. */
export function translated(protocol, choice = 0, latched = false): Bspl {
  const dead = new Set(verify(protocol).deadActions.map(({ action }) => action));
  const plan = new Plan(protocol, dead, new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }));
  const coordinated = plan.groups.filter((_, index) => choice & (1 << index));
  return toBspl(plan, translate(plan, { coordinated, latched }));
}

type Damage = (bspl: Bspl, pick: <T>(values: T[]) => T) => Schema[];

function inOneSchema(edit: (schema: Schema, bspl: Bspl, pick: <T>(values: T[]) => T) => Partial<Schema>): Damage {
  return (bspl, pick) => {
    const victim = pick(bspl.schemas);
    return bspl.schemas.map((schema) => (schema === victim ? { ...schema, ...edit(schema, bspl, pick) } : schema));
  };
}

function without(parameters: Parameter[], unwanted: Parameter): Pick<Schema, 'parameters'> {
  return { parameters: parameters.filter((parameter) => parameter !== unwanted) };
}

/** Gives a role one marker for a name, whatever the keys of the messages that wait for it. */
export function sharingMarkers({ schemas }: Bspl): Schema[] {
  return schemas.map((schema) => ({
    ...schema,
    parameters: schema.parameters
      .map(({ name, adornment }) => ({ name: name.replace(/-seen_*$/, `-seen-by-${schema.from}`), adornment }))
      .filter(({ name }, index, all) => all.findIndex((other) => other.name === name) === index),
  }));
}

const DAMAGES: Record<string, Damage> = {
  none: ({ schemas }) => schemas,
  'a schema is dropped': ({ schemas }, pick) => {
    const victim = pick(schemas);
    return schemas.filter((schema) => schema !== victim);
  },
  'the nils of a schema are dropped': inOneSchema(({ parameters }) => ({
    parameters: parameters.filter(({ adornment }) => adornment !== 'nil'),
  })),
  'a schema waits for less': inOneSchema(({ parameters }, { keys }, pick) =>
    without(parameters, pick(parameters.filter(({ name, adornment }) => adornment === 'in' && !keys.includes(name)))),
  ),
  'a schema has a further in or nil': inOneSchema(({ parameters }, { schemas, keys }, pick) => {
    const { name } = pick(pick(schemas).parameters);
    const isNew = !keys.includes(name) && parameters.every((parameter) => parameter.name !== name);
    return { parameters: isNew ? [...parameters, { name, adornment: pick(['in', 'nil'] as const) }] : parameters };
  }),
  'a schema goes to another role': inOneSchema(({ from, to }, { schemas }, pick) => ({
    to: pick(schemas.flatMap((other) => [other.from, other.to]).filter((role) => role !== from)) ?? to,
  })),
  'markers are shared': sharingMarkers,
};

export function damages(): fc.Arbitrary<(bspl: Bspl) => Bspl> {
  const dice = fc.noBias(fc.array(fc.nat(9999), { minLength: 3, maxLength: 3 }));
  return fc.tuple(fc.constantFrom(...Object.keys(DAMAGES)), dice).map(([name, numbers]) => (bspl) => {
    let next = 0;
    return { ...bspl, schemas: DAMAGES[name](bspl, (values) => values[numbers[next++] % values.length]) };
  });
}
