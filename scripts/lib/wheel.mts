// Packs the agents' runtime as a pure Python wheel. It needs no Python, so neither does the build.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { ZipFile } from 'yazl';
import { root } from './tools.mjs';

const PACKAGE = 'langshaw_agents';
const SOURCE = join(root, 'packages', 'agents', 'python');
const TARGET = join(root, 'packages', 'agents', 'src', 'generated');

/** Writes the module from which packages/agents takes the wheel. */
export async function generateWheel(): Promise<void> {
  const files = sourceFiles();
  const project = readFileSync(join(SOURCE, 'pyproject.toml'), 'utf8');
  const valueOf = (name: string): unknown => JSON.parse(new RegExp(`^${name} = (.*)`, 'm').exec(project)?.[1] ?? '');
  const field = (name: string): string => valueOf(name) as string;
  const list = (name: string): string[] => valueOf(name) as string[];
  // PyPI allows no "+" in a version. So pip can take only this very wheel for it, and replaces any other build.
  const digest = createHash('sha256').update(JSON.stringify([project, files]));
  const version = `${field('version')}+${digest.digest('hex').slice(0, 8)}`;
  const info = `${PACKAGE}-${version}.dist-info`;
  files[`${info}/METADATA`] = headers([
    ['Metadata-Version', '2.4'],
    ['Name', field('name')],
    ['Version', version],
    ['Summary', field('description')],
    ['License-Expression', field('license')],
    ['License-File', 'LICENSE'],
    ['Requires-Python', field('requires-python')],
    ...['nats', 'http', 'metrics'].flatMap((extra) => [
      ['Provides-Extra', extra],
      ...list(extra).map((requirement) => ['Requires-Dist', `${requirement}; extra == "${extra}"`]),
    ]),
  ]);
  files[`${info}/licenses/LICENSE`] = readFileSync(join(root, 'LICENSE'), 'utf8');
  files[`${info}/WHEEL`] = headers([
    ['Wheel-Version', '1.0'],
    ['Generator', 'langshaw'],
    ['Root-Is-Purelib', 'true'],
    ['Tag', 'py3-none-any'],
  ]);
  files[`${info}/RECORD`] = [...Object.entries(files).map(recordLine), `${info}/RECORD,,\n`].join('');
  const zip = new ZipFile();
  for (const [path, text] of Object.entries(files))
    zip.addBuffer(Buffer.from(text), path, { mtime: new Date(2020, 0, 1), forceDosTimestamp: true });
  zip.end();
  const wheel = {
    version,
    name: `${PACKAGE}-${version}-py3-none-any.whl`,
    base64: (await buffer(zip.outputStream)).toString('base64'),
  };
  mkdirSync(TARGET, { recursive: true });
  writeFileSync(join(TARGET, 'wheel.ts'), `export const WHEEL = ${JSON.stringify(wheel)};\n`);
}

/** By their paths in the wheel. */
function sourceFiles(): Record<string, string> {
  const paths = readdirSync(join(SOURCE, PACKAGE), { recursive: true, encoding: 'utf8' })
    .filter((path) => /\.(py|typed|html|css|js)$/.test(path))
    .map((path) => `${PACKAGE}/${path.replaceAll('\\', '/')}`)
    .sort();
  return Object.fromEntries(paths.map((path) => [path, readFileSync(join(SOURCE, path), 'utf8')]));
}

function headers(fields: string[][]): string {
  return fields.map(([name, value]) => `${name}: ${value}\n`).join('');
}

function recordLine([path, text]: [string, string]): string {
  return `${path},sha256=${createHash('sha256').update(text).digest('base64url')},${Buffer.byteLength(text)}\n`;
}
