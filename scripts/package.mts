// Packs the built extension as langshaw.vsix.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { VSIX } from './lib/code-server.mts';
import { root } from './lib/tools.mjs';

const PAGE = 'dist/README.md';

/**
 * VS Code's page about an extension loads no file of the package, so a link becomes text and a picture is put in the
 * text. Newer versions show only pictures from the web. With no alternative text, this one then leaves no trace.
 */
function standingAlone(markdown: string): string {
  const dataOf = (path: string): string => `data:image/png;base64,${readFileSync(join(root, path), 'base64')}`;
  return markdown.replace(
    /(!?)\[([^\]]*)\]\((?!https?:)([^)]+)\)/g,
    (_, isPicture: string, text: string, path: string) => (isPicture ? `![](${dataOf(path)})` : text),
  );
}

writeFileSync(join(root, PAGE), standingAlone(readFileSync(join(root, 'README.md'), 'utf8')));
await createVSIX({
  cwd: root,
  packagePath: VSIX,
  readmePath: PAGE,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
