// The manual as tests. A `langshaw` fence must draw just the codes listed after its language, and `file=NAME` saves it
// for the `console` fences below it, where a line "…" stands for any lines. A `js` fence must print its `// =>` comments.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CODES } from '@langshaw/language';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json';
import { compile, verify } from '../../packages/cli/src/api';
import { folderWith, NODE } from '../../packages/cli/test/support';

const pagesIn = (folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name));
const read = (page) => readFileSync(page, 'utf8');
const captured = (text, pattern) => [...text.matchAll(pattern)].map((match) => match[1]);
const anchorsOf = (page) =>
  captured(read(page), /^#+ (.*)/gm).map((title) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

function checkProtocol(text, tags, folder) {
  const file = tags.find((tag) => tag.startsWith('file='));
  const codes = tags.filter((tag) => tag !== file);
  const { diagnostics } = (codes.includes('needs-coordination') ? compile : verify)(text);
  expect(diagnostics.map(({ code }) => code).sort(), text).toEqual(codes.sort());
  if (file) writeFileSync(join(folder.cwd, file.slice(5)), text);
}

async function checkCommands(text, _, folder) {
  for (const [, command, shown] of text.matchAll(/^\$ langshaw (.*)\n((?:(?!\$ ).*\n)*)/gm)) {
    const { stdout, stderr } = await folder.run(command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', '')));
    const pattern = shown.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/^ *…\n/gm, '(?:.*\n)*');
    expect((stderr + stdout).replaceAll('\\', '/'), command).toMatch(new RegExp(`^${pattern}$`));
  }
}

function checkProgram(text) {
  const { stdout, stderr } = spawnSync(NODE, ['--input-type=module'], { input: text, encoding: 'utf8' });
  expect((stderr + stdout).trim().split('\n')).toEqual(captured(text, /\/\/ => (.*)/g));
}

describe.each(['README.md', 'CONTRIBUTING.md', ...pagesIn('docs'), ...pagesIn(join('media', 'walkthrough'))])(
  '%s',
  (page) => {
    const text = read(page);
    const checks = { langshaw: checkProtocol, console: checkCommands, js: checkProgram };
    const fences = [...text.matchAll(/^```(\w+)(.*)\n([^]*?)^```/gm)].filter(([, language]) => language in checks);

    if (fences.length > 0)
      test('its protocols and commands do what it says', async () => {
        const folder = folderWith({});
        cpSync('examples', join(folder.cwd, 'examples'), { recursive: true });
        for (const [, language, tags, body] of fences)
          await checks[language](body, tags.split(' ').filter(Boolean), folder);
      });

    test('its links lead somewhere, and its npm scripts exist', () => {
      const broken = captured(text, /\]\((?!\w+:)([^)]+)\)/g).filter((link) => {
        const [path, anchor] = link.split('#');
        const target = path ? join(dirname(page), path) : page;
        return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
      });
      expect([
        ...broken,
        ...captured(text, /npm run ([\w:]+)/g).filter((script) => !(script in manifest.scripts)),
      ]).toEqual([]);
    });
  },
);

test('the README quotes what the editor says of its protocol', () => {
  const [protocol] = captured(read('README.md'), /^```langshaw.*\n([^]*?)^```/gm);
  const [quoted] = captured(read('README.md'), /^> (.*)/gm);
  expect(verify(protocol).diagnostics[0].message).toContain(quoted);
});

test('the code that the page on agents quotes from the web shop is there', () => {
  const app = read(join('examples', 'web-shop', 'app.py'));
  const walkthrough = read(join('docs', 'agents.md')).split('## An agent in an application')[1].split('###')[0];
  const quoted = captured(walkthrough, /^```python\n([^]*?)^```/gm);
  expect(quoted).toHaveLength(2);
  expect(quoted.filter((code) => !app.includes(code))).toEqual([]);
});

test('each diagnostic has a section, and each command and setting a mention', () => {
  expect(anchorsOf(join('docs', 'diagnostics.md')).slice(1).sort()).toEqual(Object.keys(CODES).sort());
  const { commands, configuration } = manifest.contributes;
  const names = [...commands.map(({ title }) => title), ...Object.keys(configuration.properties)];
  expect(names.filter((name) => !read(join('docs', 'editor.md')).includes(name))).toEqual([]);
});
