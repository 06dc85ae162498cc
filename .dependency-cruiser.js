/** What each part of the server may import, besides itself. */
const model = ['model']
const directives = ['directives', 'syntax', ...model]
const routing = ['routing', ...directives]
// It shares the workers' log paths.
const deployment = ['deployment', 'protocol', 'worker', 'store', 'analysis', 'apache', ...routing]
const changes = ['changes', 'merge', ...deployment]
const parts = ['certificates', 'people', 'monitor', ...changes]
const mayImport = {
  model: [],
  syntax: model,
  directives,
  routing,
  apache: routing,
  analysis: routing,
  store: model,
  protocol: routing,
  supervisor: ['protocol', 'worker', ...model],
  worker: ['protocol', ...routing],
  deployment,
  merge: ['apache', ...directives],
  changes,
  people: deployment,
  certificates: changes,
  monitor: changes,
  control: parts,
  api: parts,
  cli: ['api', 'control', 'supervisor', ...parts],
}

const forbid = (name, from, to) => ({ name, severity: 'error', from, to })

export default {
  forbidden: [
    ...Object.entries(mayImport).map(([part, allowed]) =>
      forbid(
        `${part}-imports-downward`,
        { path: `^server/${part}/` },
        {
          pathNot: `^(server/(${[part, ...allowed].join('|')})/|node_modules/)`,
          dependencyTypesNot: ['core'],
        },
      ),
    ),
    forbid(
      'only-the-store-uses-sql',
      { pathNot: '^server/store/' },
      { path: '^(node_modules/(@prisma|better-sqlite3)/|server/store/generated/)' },
    ),
    forbid(
      'one-module-loads-sqlite',
      {},
      { path: '^node_modules/(@types/)?better-sqlite3', dependencyTypesNot: ['type-only'] },
    ),
    forbid(
      'the-supervisor-takes-only-sockets-from-the-worker',
      { path: '^server/supervisor/' },
      { path: '^server/worker/', pathNot: 'node-internals\\.ts$' },
    ),
    forbid('the-model-does-no-io', { path: '^server/model/' }, { dependencyTypes: ['core'] }),
    forbid(
      'the-dashboard-uses-the-api',
      { path: '^(app|components)/' },
      { path: '^server/', pathNot: '^server/(model/|syntax/|directives/|api/client\\.ts$)' },
    ),
    forbid('no-cycles', {}, { circular: true }),
    forbid('no-missing-imports', {}, { couldNotResolve: true }),
  ],
  options: {
    exclude: '\\.test\\.tsx?$',
    doNotFollow: 'node_modules|server/store/generated',
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
}
