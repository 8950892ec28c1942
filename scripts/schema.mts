// Writes the JSON Schema of protocol.json from its types. With --check, it fails if the written file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createGenerator } from 'ts-json-schema-generator';
import { root } from './lib/tools.mjs';

const target = join(root, 'docs', 'protocol.schema.json');
const path = join(root, 'packages', 'contract', 'src', 'contract.ts');
// Later releases may add fields, so a reader must allow them.
const generator = createGenerator({
  path,
  tsconfig: join(root, 'tsconfig.json'),
  skipTypeCheck: true,
  additionalProperties: true,
});
const text = `${JSON.stringify(generator.createSchema('Contract'), undefined, 2)}\n`;

if (!process.argv.includes('--check')) writeFileSync(target, text);
else if (readFileSync(target, 'utf8') !== text) {
  console.error('docs/protocol.schema.json is out of date. Run "npm run schema".');
  process.exit(1);
}
