// Style, and the import rules of docs/architecture.md.
import { builtinModules } from 'node:module';
import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const NODE = {
  regex: `^(node:|(${builtinModules.join('|')})$)|/node($|/)`,
  message: 'This code runs in a browser too.',
};
const EDITOR = { regex: '^vscode($|-languageclient)', message: 'Only the extension talks to VS Code.' };
const clientMayUse = (name, allowImportNames) => ({
  name,
  allowImportNames,
  allowTypeImports: true,
  message: 'The client holds no semantics. Ask the server.',
});
const WORDS_AND_LISTS = ['clip', 'countOf', 'elide', 'groupBy', 'isFailure', 'listOf', 'messageOf', 'unique'];
const PRINTING = [
  'describeCounts',
  'describeDeclined',
  'describeDisclosure',
  'describeFamily',
  'describeFolded',
  'describeHiding',
  'describeWay',
  'conclusionOf',
  'groupsOf',
  'isGained',
  'notesOn',
  'printStep',
  'isGenerated',
  'printEvent',
  'questionFor',
  'transcript',
];
const REQUESTS = ['CancelNotification', 'ReportNotification', 'requestType', 'VerifyAgainNotification'];
const NO_SEMANTICS = [
  clientMayUse('@langshaw/core', [...WORDS_AND_LISTS, ...PRINTING]),
  clientMayUse('@langshaw/language', ['decode', 'holdsProtocol', 'isProtocolFile', 'plain', 'PROTOCOL_SNIPPET']),
  clientMayUse('@langshaw/audit', [
    'culpritOf',
    'decodeLog',
    'describeComplaint',
    'describeUnconfirmed',
    'describeWait',
    'printPlaces',
    'summaryLines',
    'titleOf',
  ]),
  clientMayUse('@langshaw/review', ['reportPage']),
  clientMayUse('@langshaw/server', REQUESTS),
];
const NODE_GLOBALS = ['process', 'Buffer', 'require', '__dirname', 'setImmediate', 'fetch', 'console'];
const above = (...packages) => ({
  regex: `^@langshaw/(${packages.join('|')})|/packages/|^(\\.\\./)+(core|contract|audit|agents|diagram|language|server|extension|cli)/src/`,
  message: 'A package imports only from those above it in the code map of docs/architecture.md.',
});
const forbid = (files, patterns, ignores = [], paths = []) => ({
  files,
  ignores,
  rules: {
    '@typescript-eslint/no-restricted-imports': ['error', { patterns, paths }],
    'no-restricted-globals': ['error', ...(patterns.includes(NODE) ? NODE_GLOBALS : [])],
  },
});

export default defineConfig(
  globalIgnores(['dist', 'out', 'tools', '.vscode-test', 'packages/*/src/generated']),
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error', 'no-undef': 'off', 'max-lines': ['error', 320] } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  {
    files: ['packages/*/src/**/*.{ts,tsx}', 'scripts/**/*.mts', 'bench/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: 'tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/method-signature-style': 'error',
    },
  },
  {
    files: ['test/workbench/*.test.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        {
          selector: 'CallExpression[callee.name="expect"] AwaitExpression',
          message:
            'The workbench draws each part in its own time, so wait for a change with expect.poll. What must hold all along, read once into a name.',
        },
      ],
    },
  },
  forbid(
    ['packages/core/src/**'],
    [
      NODE,
      above('language', 'server', 'extension', 'cli'),
      { regex: '^[^.]', message: 'The core depends on nothing.' },
    ],
  ),
  forbid(
    ['packages/{contract,agents,diagram}/src/**'],
    [NODE, EDITOR, above('language', 'audit', 'server', 'extension', 'cli')],
  ),
  forbid(['packages/language/src/**'], [NODE, EDITOR, above('audit', 'review', 'server', 'extension', 'cli')]),
  forbid(
    ['packages/{audit,review}/src/**'],
    [NODE, EDITOR, above('server', 'extension', 'cli')],
    ['packages/review/src/{index.ts,node/**}'],
  ),
  forbid(
    ['packages/server/src/**'],
    [NODE, EDITOR, above('extension', 'cli')],
    ['packages/server/src/{index.ts,node/**}'],
  ),
  forbid(['packages/server/src/node/**'], [EDITOR, above('extension', 'cli')]),
  forbid(['packages/cli/src/**'], [EDITOR, above('extension')]),
  forbid(['packages/extension/src/**/*.ts'], [NODE, above('cli')], ['packages/extension/src/node.ts'], NO_SEMANTICS),
  forbid(['packages/extension/src/webview/**/*.{ts,tsx}'], [NODE, EDITOR, above('cli')], [], NO_SEMANTICS),
);
