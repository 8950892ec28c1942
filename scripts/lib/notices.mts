// The licences of the libraries that are bundled.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './tools.mjs';

/** What a library holds under another licence than its own. */
const CONTENTS: Record<string, string | undefined> = {
  '@hpcc-js/wasm-graphviz':
    '\nIt contains Graphviz, under the Eclipse Public License. Its source is at https://graphviz.org.\n',
};

/** `inputs` are the bundles' source files, as esbuild names them. */
export function notices(inputs: string[]): string {
  const folders = new Set(
    inputs
      .flatMap((input) => /^(?:[\w-]+:)?(.*node_modules\/(?:@[^/]+\/)?[^/]+)\//.exec(input)?.[1] ?? [])
      .filter((folder) => !folder.startsWith('(')),
  );
  return [...folders]
    .sort()
    .map((folder) => {
      const { name, version, license } = JSON.parse(readFileSync(join(root, folder, 'package.json'), 'utf8')) as Record<
        string,
        string
      >;
      const file = readdirSync(join(root, folder)).find((entry) => /^licen[cs]e/i.test(entry));
      return `${name} ${version} (${license})\n\n${file ? readFileSync(join(root, folder, file), 'utf8').trim() : ''}\n${CONTENTS[name] ?? ''}`;
    })
    .join(`\n${'-'.repeat(80)}\n\n`);
}
