// Installs Neovim from conda-forge under tools/neovim, where micromamba is on the path. Else the machine's own is used.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { findProgram, root, run } from './lib/tools.mjs';

const home = join(root, 'tools', 'neovim');
const micromamba = findProgram('micromamba');

if (micromamba && !existsSync(join(home, 'bin', 'nvim'))) {
  console.error('Installing Neovim. This happens once.');
  run(micromamba, ['create', '--yes', '--quiet', '--prefix', home, '--channel', 'conda-forge', 'nvim>=0.11']);
} else if (!micromamba && !findProgram('nvim')) {
  console.error('Cannot find Neovim. Put version 0.11 or later on the path, or micromamba to install it with.');
  process.exit(1);
}
