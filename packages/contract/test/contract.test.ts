import { readFileSync } from 'node:fs';
import { compile, isFailure, verify } from '@langshaw/core';
import Ajv from 'ajv';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES, protocolOf } from '../../../test/support/texts';
import { runs, soundProtocols } from '../../core/test/support/arbitrary';
import { contractFilesIn, contractOf, isVersion, readContract } from '../src';

const ajv = new Ajv({ allowUnionTypes: true });
const isValid = ajv.compile(JSON.parse(readFileSync('docs/protocol.schema.json', 'utf8')));

function expectValid(protocol) {
  const compiled = compile(protocol, verify(protocol));
  fc.pre(!isFailure(compiled));
  const contract = JSON.parse(JSON.stringify(contractOf(protocol, compiled, 'text')));
  expect(isValid(contract), ajv.errorsText(isValid.errors)).toBe(true);
  expect(isVersion(readContract(contract).version)).toBe(true);
  expect(isValid({ ...contract, schemas: [{}] })).toBe(false);
}

test('each generated contract meets the published schema', () => {
  for (const name of ['parcel-order', 'gym-membership', 'tender']) expectValid(protocolOf(EXAMPLES[name]));
  fc.assert(fc.property(soundProtocols(), expectValid), runs(60));
  expect(isValid(JSON.parse(readFileSync('docs/vectors/protocol.json', 'utf8')))).toBe(true);
});

test("a project's contracts are its own, and then those that it has kept", async () => {
  const files = { 'protocol.json': 'new', 'versions/b/protocol.json': 'b', 'versions/a/protocol.json': 'a' };
  const folder = { read: async (path) => files[path], list: async () => ['b/', 'empty/', 'a/', 'notes.txt'] };
  expect((await contractFilesIn(folder)).map(({ text }) => text)).toEqual(['new', 'a', 'b']);
});

test('the versions of protocols with types, "each" and "one" never change, because stores hold them', () => {
  const typed = `${EXAMPLES.tender}#@ type price: { net: decimal, in?: "eur" or "chf" }\n`;
  const versions = [EXAMPLES.tender, typed]
    .map(protocolOf)
    .map((one) => contractOf(one, compile(one, verify(one)), '').version);
  expect(versions).toMatchInlineSnapshot(`
    [
      "c2eac59e2a05",
      "a0aaca4a8967",
    ]
  `);
  expectValid(protocolOf(typed));
});
