import type { MainServer, VhostFields } from './config.ts'

export function blankMainServer(): MainServer {
  return { serverName: null, documentRoot: null, directives: [], comments: {} }
}

/** A vhost with these fields, and the default of every other. */
export function withVhostDefaults(
  fields: Partial<VhostFields> & Pick<VhostFields, 'addresses'>,
): VhostFields {
  return {
    ...blankMainServer(),
    enabled: true,
    addressNames: [],
    serverAliases: [],
    serverPath: null,
    tags: [],
    note: '',
    ...fields,
  }
}
