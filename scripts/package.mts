// Packs the built extension as langshaw.vsix.
import { createVSIX } from '@vscode/vsce';
import { root } from './lib/tools.mjs';
import { VSIX } from './lib/code-server.mts';

await createVSIX({
  cwd: root,
  packagePath: VSIX,
  dependencies: false,
  allowMissingRepository: true,
  rewriteRelativeLinks: false,
});
