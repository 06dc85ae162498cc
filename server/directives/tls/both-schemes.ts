import { parsePort } from '../../model/address.ts'
import { ONE, type Definition, type Scope } from '../definition.ts'
import { InvalidDirective } from '../errors.ts'
import type { Family } from '../family.ts'
import { setting } from '../settings.ts'

export const httpsPort = setting<number | null>(null)

function atTop({ source }: Scope): void {
  if (source.path?.length !== 1) throw new InvalidDirective("It can't stand inside a section.")
}

const IN_VHOST = { contexts: ['vhost'], args: ONE } satisfies Partial<Definition>

/**
 * Apache needs two vhosts for a site on both HTTP and HTTPS. These directives, which are Hostyard's
 * own, let one do. `httpSide` derives the other, for the engine and the export alike.
 */
export const bothSchemes: Family = {
  module: 'hostyard',
  directives: [
    {
      name: 'HTTPSPort',
      ...IN_VHOST,
      syntax: 'port',
      help: "Keeps TLS to the vhost's addresses with this port. The others serve plain HTTP.",
      needs: () => ['mod_ssl'],
      compile([word = ''], scope) {
        atTop(scope)
        const port = parsePort(word)
        if (port === null) throw new InvalidDirective(`"${word}" must be a port, such as 443.`)
        scope.settings.set(httpsPort, port)
      },
    },
    {
      name: 'HTTPSRedirect',
      ...IN_VHOST,
      syntax: 'On|Off|port',
      help: 'Redirects plain HTTP to HTTPSPort, or to the port by which clients reach it.',
      needs: ([word]) => (word?.toLowerCase() === 'off' ? [] : ['mod_rewrite']),
      compile([word = ''], scope) {
        atTop(scope)
        if (/^(on|off)$/i.test(word) || parsePort(word) !== null) return
        throw new InvalidDirective(`"${word}" must be On, Off or a port.`)
      },
    },
  ],
}
