// What the extension host calls. The results go to a file, because code-server passes no output on.
import { renameSync, writeFileSync } from 'node:fs';
import Mocha from 'mocha';

export async function run(): Promise<void> {
  const mocha = new Mocha({ timeout: 60_000 });
  // The suite is in this bundle, so mocha is given no file, and must be asked for `describe` and `it`.
  mocha.suite.emit('pre-require', globalThis, 'suite', mocha);
  await import('./suite');
  const results = [];
  await new Promise((resolve) => {
    mocha
      .run(resolve)
      .on('pass', (test) => results.push({ title: test.fullTitle() }))
      .on('fail', (test, error) => results.push({ title: test.fullTitle(), error: String(error.stack) }));
  });
  const file = process.env.LANGSHAW_RESULTS;
  writeFileSync(`${file}.part`, JSON.stringify(results));
  renameSync(`${file}.part`, file);
}
