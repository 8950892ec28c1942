// The rules about the import graph as a whole. Imports of types count too.

/**
 * The order of the files and folders in each package, from the bottom. A file may import from its own layer and from
 * those before it. Names with "|" between them share a layer.
 */
const LAYERS = {
  'core/src': [
    'util/',
    'condition.ts|requirement.ts|value-type.ts|protocol.ts|budget.ts',
    'semantics/',
    'search/',
    'explain/',
    'verify/',
    'explore/',
    'bspl/',
    'pipeline.ts',
    'repair/',
    'tasks.ts',
    'work.ts',
  ],
  'core/src/bspl': [
    'schema.ts|assurance.ts',
    'translate/',
    'check/',
    'coordinate/',
    'print/',
    'carried.ts|hiding.ts|guarantee.ts',
    'compile.ts',
  ],
  'language/src': [
    'generated/|finding.ts|spelling.ts|files.ts|template.ts',
    'syntax/',
    'model/',
    'validation/',
    'services.ts|analysis.ts|query.ts',
    'diagnostics/',
    'editing/',
    'lsp/',
  ],
  'audit/src': ['report/', 'versions.ts|subjects.ts', 'bytes/', 'records/', 'enactments/', 'judgements/', 'audit.ts'],
  'server/src': ['settings.ts|requests.ts', 'work/', 'context.ts', 'revision/', 'lsp/', 'server.ts', 'node/|browser/'],
  'cli/src': [
    'version.ts|extras.ts|load-extras.ts',
    'io/',
    'report/',
    'runner.ts|read-protocol.ts|compare.ts',
    'commands/|watch.ts',
    'program.ts|main.ts|launch.ts|api.ts',
  ],
  'extension/src': [
    'files.ts|host.ts|links.ts|server.ts|status.ts|diagrams.ts|moves.ts|baselines.ts',
    'bspl/|audit/',
    'focus.ts',
    'commands/|explorer/|shortcuts.ts|status-bar.ts|testing-view.ts',
    'activate.ts|node.ts|browser.ts|webview/',
  ],
};

const layerRules = Object.entries(LAYERS).flatMap(([folder, layers]) => {
  const pathOf = (names) => `^packages/${folder}/(${names.join('|')})`;
  const upward = layers.map((layer, index) => ({
    name: 'imports-run-one-way',
    severity: 'error',
    from: { path: pathOf([layer]) },
    to: { path: `^packages/${folder}/`, pathNot: pathOf(layers.slice(0, index + 1)) },
  }));
  const unplaced = {
    name: 'has-a-layer',
    comment: 'Add the file or its folder to LAYERS.',
    severity: 'error',
    from: { path: `^packages/${folder}/`, pathNot: pathOf([...layers, 'index.ts']) },
    to: {},
  };
  return [...upward, unplaced];
});

module.exports = {
  forbidden: [
    ...layerRules,
    { name: 'no-cycle', severity: 'error', from: {}, to: { circular: true } },
    {
      name: 'declared-dependencies-only',
      comment: 'Add the library to the package.json of the package that imports it.',
      severity: 'error',
      from: {},
      to: { dependencyTypes: ['npm-no-pkg', 'npm-unknown'], pathNot: '@types/vscode' },
    },
    {
      name: 'through-the-entry',
      comment: 'Import another package by its name. Its src/index.ts lists what is public.',
      severity: 'error',
      from: { path: '^packages/([^/]+)/' },
      to: { path: '^packages/', pathNot: ['^packages/$1/', '/src/index\\.ts$'] },
    },
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '^packages/[^/]+/(test|node_modules)/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'browser', 'default'] },
  },
};
