// Packs the built extension as langshaw.vsix.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createVSIX } from '@vscode/vsce';
import { VSIX } from './lib/code-server.mts';
import { root } from './lib/tools.mjs';

const PAGE = 'dist/README.md';

/**
 * VS Code's page about an extension loads no file of the package, and the Marketplace allows only pictures from the web.
 * So a link to a file becomes text, and a picture is left out.
 */
function standingAlone(markdown: string): string {
  return markdown.replace(/(!?)\[([^\]]*)\]\((?!https?:)[^)]+\)/g, (_, isPicture: string, text: string) =>
    isPicture ? '' : text,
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
