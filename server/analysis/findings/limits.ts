import { isNamed } from '../../model/directive.ts'
import type { Found, Subject } from './finding.ts'

const SIZES = ['LimitRequestLine', 'LimitRequestFieldSize']
const BEFORE_THE_NAME = [...SIZES, 'LimitRequestFields', 'RequestReadTimeout']

function isNoPrimary({ survey: { table }, vhost }: Subject): boolean {
  return (
    vhost?.addresses.every((address) => table.group(address)?.primary?.id !== vhost.id) ?? false
  )
}

export function limitUnusable(subject: Subject): Found[] {
  const { server, vhostId, label } = subject
  return server.directives.flatMap((directive, index): Found[] => {
    if (!isNamed(directive, ...BEFORE_THE_NAME)) return []
    const { name, args } = directive
    const source = { vhostId, path: [index] }
    if (isNoPrimary(subject)) {
      const message = `${name} has no effect in ${label}, since it applies before the host name is known. Set it in the main server, or in the address's first vhost.`
      return [{ code: 'limit-unusable', severity: 'warning', message, source }]
    }
    if (!isNamed(directive, ...SIZES) || Number(args[0]) !== 0) return []
    const message = `${name} 0 refuses every request. Give a size in bytes, or remove it for the default.`
    return [{ code: 'limit-unusable', severity: 'error', message, source }]
  })
}
