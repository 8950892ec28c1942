// Our BSPL in the parser and the verifier of the real package.
import { resolve } from 'node:path';
import { compile, isSafeAndLive, verify } from '@langshaw/core';
import { addRequirement, analyse } from '@langshaw/language';
import { expect, test } from 'vitest';
import { folderWith } from '../../packages/cli/test/support';
import { protocols, runs } from '../../packages/core/test/support/arbitrary';
import { readBspl } from '../../packages/core/test/support/bspl-reader';
import { applyEdits } from '../../packages/language/src/finding';
import { installedVenvs } from '../../scripts/lib/python.mjs';
import { committee, SMALL } from '../support/families';
import { EXAMPLES } from '../support/texts';
import { awkwardTexts, readByAuthors, runInVenv } from './support';
import fc from 'fast-check';

function compiledFrom(texts: string[]) {
  return texts.flatMap((source) => {
    const { protocol, verifiable } = analyse(source);
    const verification = verifiable ? verify(protocol) : undefined;
    const result = verification && compile(protocol, verification);
    return result?.text ? [{ ...result, isSound: isSafeAndLive(verification) && !result.flaw }] : [];
  });
}

function written(outputs) {
  const files = Object.fromEntries(outputs.map(({ text }, index) => [`${index}.bspl`, text]));
  return { names: Object.keys(files), cwd: folderWith(files).cwd };
}

const ours = compiledFrom([...Object.values(EXAMPLES), SMALL, committee(30)]);
const random = compiledFrom(fc.sample(awkwardTexts(protocols({ maxActions: 5 })), runs(200)));

test.each(installedVenvs())(
  'each example, and each random protocol with awkward names, loads in bspl $bspl as we mean it',
  (venv) => {
    expect(ours).toHaveLength(Object.keys(EXAMPLES).length + 2);
    expect(random.length).toBeGreaterThan(100);
    const outputs = [...ours, ...random];
    const { names, cwd } = written(outputs);
    const loaded = JSON.parse(
      runInVenv('python', [resolve('test/bspl/load.py'), ...names], cwd, venv)
        .stdout.trim()
        .split('\n')
        .at(-1),
    );
    for (const [index, { text, spellings }] of outputs.entries()) {
      const { roles, schemas } = readBspl(text);
      const names = [...spellings.schemas.values()];
      const messages = schemas.map(({ from, to, parameters }, place) => ({ name: names[place], from, to, parameters }));
      expect({ ...loaded[index], text }).toEqual({ roles, messages, text });
    }
  },
);

test.each([
  ['safety', 'safe'],
  ['liveness', 'live'],
])('the small ones pass "bspl verify %s"', (command, verdict) => {
  const small = [...ours, ...random].filter(({ isSound, schemas }) => isSound && schemas.length <= 13);
  expect(small.length).toBeGreaterThan(30);
  const { names, cwd } = written(small);
  const { stdout, stderr } = runInVenv('bspl', ['verify', command, ...names], cwd);
  const results = stdout.split('\n').filter((line) => line.includes(`'${verdict}':`));
  expect(results, stderr).toHaveLength(small.length);
  for (const [index, result] of results.entries()) expect(result, small[index].text).toContain(`'${verdict}': True`);
});

test("requirements change nothing for the authors' own parser", () => {
  const plain = 'Errand\n\nwho P, Q\nwhat ID key, B\n\ndo\n  P: A(ID, x)\n  Q: B(ID, A)\n\nsayso\n  P: x\n';
  const added = applyEdits(plain, [addRequirement(analyse(plain), 'B only after A')]);
  const texts = [plain, added, `${added}#@ Q never sees x  # why\n`, `#@ possible B and not (A or x)\n${plain}`];
  const [first, ...others] = readByAuthors(texts);
  expect(first).toContainEqual(expect.objectContaining({ who: ['P', 'Q'] }));
  expect(others).toEqual([first, first, first]);
});
