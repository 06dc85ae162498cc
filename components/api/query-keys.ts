import type { QueryClient, QueryFilters } from '@tanstack/react-query'
import type { ChangeEvent } from '../../server/model/status.ts'

/** What can change. The server announces most, and only a mutation knows of the last three. */
export type Topic = ChangeEvent['topic'] | 'people' | 'cache' | 'traffic'

/** The engine reads the config or a draft, the disk and the state of the listeners. */
const ANSWERS = ['config', 'drafts', 'status', 'files', 'passwords', 'certificates'] as const
const REVIEWS = [...ANSWERS, 'pins'] as const
/** The server announces a change of role, and the end of a user or a session, as `status`. */
const LOGINS = ['people', 'status'] as const

/** Every query's key begins with one of these names. Each lists the topics that outdate it. */
const TOPICS_OF = {
  status: ['config', 'status', 'files'],
  main: ['config'],
  vhost: ['config'],
  vhosts: ['config'],
  facets: ['config'],
  export: ['config'],
  revision: ['config'],
  revisions: ['config'],
  diff: ['config'],
  'subject-text': ['config'],
  drafts: ['config', 'drafts'],
  templates: ['config', 'status', 'files'],

  trace: ANSWERS,
  'trial-request': ANSWERS,
  findings: ANSWERS,
  'finding-counts': ANSWERS,
  check: ANSWERS,
  map: ANSWERS,
  'map-group': ANSWERS,
  'map-findings': ANSWERS,
  matrix: ANSWERS,
  migration: ANSWERS,
  'server-path': ANSWERS,
  'https-merge': ANSWERS,
  verify: ANSWERS,
  merge: ['config', 'drafts'],
  pins: REVIEWS,
  remarks: REVIEWS,
  review: REVIEWS,
  'draft-review': REVIEWS,

  certificates: ['config', 'certificates', 'files'],
  'certificate-authority': ['certificates'],
  'password-files': ['config', 'passwords'],
  'file-changes': ['config', 'passwords', 'certificates'],

  upstreams: ['config', 'status'],
  cache: ['config', 'cache'],
  logs: ['config', 'traffic'],
  traffic: ['config', 'traffic'],
  'unknown-hosts': ['config', 'traffic'],

  setup: LOGINS,
  session: LOGINS,
  sessions: LOGINS,
  tokens: LOGINS,
  users: LOGINS,
  'two-factor': LOGINS,
  'editor-folders': ['files'],
  audit: 'all',

  directives: [],
  openapi: [],
  doctor: [],
  backups: [],
  import: [],
  'shown-once': [],
} as const satisfies Record<string, readonly Topic[] | 'all'>

declare module '@tanstack/react-query' {
  interface Register {
    queryKey: readonly [keyof typeof TOPICS_OF, ...unknown[]]
    mutationMeta: {
      /** The topics that it changes. Without them, its success outdates every query. */
      changes?: readonly Topic[]
      /** Whether its form shows its error. Any other mutation's error becomes a toast. */
      showsOwnError?: boolean
    }
  }
}

/** Fetches again what these topics outdate, or with none given, everything. */
export function refetchTopics(client: QueryClient, topics?: readonly Topic[]): void {
  const outdated: QueryFilters = {
    predicate({ queryKey: [name] }) {
      const own: readonly Topic[] | 'all' | undefined = TOPICS_OF[name]
      return !topics || !own || own === 'all' || own.some((topic) => topics.includes(topic))
    },
  }
  // A query's first fetch is not begun anew, and its answer may be from before the change.
  for (const first of client.getQueryCache().findAll({ ...outdated, fetchStatus: 'fetching' })) {
    if (first.state.data !== undefined) continue
    const again = () => client.invalidateQueries({ predicate: (query) => query === first })
    void first.promise?.then(
      () => setTimeout(again),
      () => undefined,
    )
  }
  void client.invalidateQueries(outdated)
}
