// Starts the one code-server that all tests share, unless they need settings of their own.
import { startCodeServer } from '../../scripts/lib/code-server.mts';

// Auto Save stays on, as a workbench in a browser has it. The suite of `npm run test:api` has it off, as a desktop has.
export const SETTINGS = {
  'langshaw.verification.timeLimit': 1000,
  'files.simpleDialog.enable': true,
  // The editor draws only the lines and lenses in view. With this, no jump or click can scroll a short file away.
  'editor.scrollBeyondLastLine': false,
};

export default async function setup({ provide }) {
  const { authority, extensions, stop } = await startCodeServer({ withExtension: true, settings: SETTINGS });
  provide('server', { authority, extensions });
  return stop;
}
