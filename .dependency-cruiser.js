/** What each part of the server may import, besides itself. */
const model = ['model']
const directives = ['directives', 'syntax', ...model]
const routing = ['routing', ...directives]
const control = ['control', 'store', 'analysis', 'apache', ...routing]
const mayImport = {
  model: [],
  syntax: model,
  directives,
  routing,
  apache: routing,
  analysis: routing,
  store: model,
  sites: routing,
  // It supervises the workers, and so shares their messages and log paths.
  control: [...control, 'sites'],
  api: control,
  cli: ['api', ...control],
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
    forbid('the-model-does-no-io', { path: '^server/model/' }, { dependencyTypes: ['core'] }),
    forbid(
      'the-dashboard-uses-the-api',
      { path: '^(app|components)/' },
      { path: '^server/', pathNot: '^server/(model/|syntax/|directives/|api/client\\.ts$)' },
    ),
    forbid('no-cycles', {}, { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } }),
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
