// A strict reader of the syntax that the Python `bspl` package loads. It throws on whatever that would refuse or garble.
import type { Adornment, Bspl, Schema } from '../../src/bspl/schema';

const NAME = String.raw`[\p{L}\p{N}_@-]+`;
const LIST = String.raw`((?:[^\n]*,\n)*[^\n]*[^,\n])\n`;
const DOCUMENT = new RegExp(
  String.raw`^(${NAME}(?: ${NAME})*) \{\n  roles ${LIST}  parameters ${LIST}(?:  private ${LIST})?([^{}]*)\}\n$`,
  'u',
);
const MESSAGE = new RegExp(String.raw`^  (${NAME}) -> (${NAME}): (${NAME})\[(.+)\]$`, 'u');
const PARAMETER = new RegExp(`^(?:(in|out|nil) )?(${NAME})( key)?$`, 'u');
const RESERVED = /^(in|out|nil|any|opt|key|roles|parameters|private|protocol)$/;

export function readBspl(text: string): Bspl & { name: string; roles: string[] } {
  const [, name, roleList, publicList, privateList = '', body] = match(DOCUMENT, text.replace(/^ *\/\/.*\n/gm, ''));
  const keys = new Set<string>();
  const parameters = (list: string): Schema['parameters'] =>
    list
      .split(',')
      .filter(Boolean)
      .map((item) => {
        const [, adornment, parameter, key] = match(PARAMETER, item.trim());
        demand(!RESERVED.test(parameter), `${parameter} is reserved`);
        if (key) keys.add(parameter);
        return { name: parameter, adornment: adornment as Adornment };
      });
  const [roles, publics, privates] = [roleList, publicList, privateList].map(parameters);
  const declared = [...publics, ...privates].map((parameter) => parameter.name);
  const schemas = body
    .split('\n')
    .filter(Boolean)
    .map((line): Schema => {
      const [, from, to, message, list] = match(MESSAGE, line);
      return { name: message, from, to, origin: message, parameters: parameters(list) };
    });
  demand(!name.startsWith('protocol '), 'the loader drops a leading "protocol"');
  distinct(declared, 'a parameter is declared twice');
  distinct(
    roles.map((role) => role.name),
    'a role is declared twice',
  );
  distinct(
    schemas.map((schema) => JSON.stringify(schema)),
    'a schema stands twice',
  );
  distinct(
    schemas.map((schema, index) => {
      const earlier = schemas.slice(0, index).filter((other) => other.name === schema.name).length;
      return earlier === 0 ? schema.name : `${schema.name}${earlier + 1}`;
    }),
    'a numbered morph overwrites a message',
  );
  for (const { name: message, from, to, parameters: own } of schemas) {
    demand(
      from !== to && [from, to].every((role) => roles.some((known) => known.name === role)),
      `${message} needs two declared roles`,
    );
    demand(
      own.every((parameter) => parameter.adornment && declared.includes(parameter.name)),
      `${message} has an undeclared or unadorned parameter`,
    );
    demand(
      own.some(({ adornment }) => adornment === 'out') && own.some((parameter) => keys.has(parameter.name)),
      `${message} needs a key and an out`,
    );
    distinct(
      own.map((parameter) => parameter.name),
      `${message} has a parameter twice`,
    );
  }
  for (const parameter of publics.filter(({ adornment }) => adornment === 'out')) {
    demand(
      schemas.some((schema) => schema.parameters.some((own) => own.name === parameter.name && own.adornment === 'out')),
      `nothing binds ${parameter.name}`,
    );
  }
  return {
    name,
    roles: roles.map((role) => role.name),
    keys: [...keys],
    publics: publics.map((parameter) => parameter.name),
    schemas,
  };
}

function match(pattern: RegExp, text: string): RegExpExecArray {
  const found = pattern.exec(text);
  if (!found) throw new Error(`not BSPL: ${text}`);
  return found;
}

function demand(condition: boolean, problem: string): void {
  if (!condition) throw new Error(problem);
}

function distinct(values: string[], problem: string): void {
  demand(new Set(values).size === values.length, problem);
}
