import { withoutSocket } from '../../directives/proxy/upstream-url.ts'
import { line, section } from '../tree.ts'
import { lane, type Recipe } from './recipe.ts'

const BALANCER = 'balancer://app'

const withoutSlash = (url: string) => url.replace(/\/$/, '')

/** Passes every path on, and tells the app what its visitors asked for. */
function frontOf(url: string, apps: string[], ...parameters: string[]) {
  return [
    // An app's certificate is checked against the Host that it is sent, so there its own name goes.
    line(
      apps.some((app) => withoutSocket(app).startsWith('https:'))
        ? 'SSLProxyEngine'
        : 'ProxyPreserveHost',
      'On',
    ),
    line('RequestHeader', 'set', 'X-Forwarded-Proto', 'expr=%{REQUEST_SCHEME}'),
    line('ProxyPass', '/', `${url}/`, ...parameters),
    line('ProxyPassReverse', '/', `${withoutSocket(url)}/`),
  ]
}

/** Apache's health checks dial a member's host name even where it has a socket, and so fail it. */
const recoveryOf = (url: string) =>
  url.startsWith('unix:') ? ['retry=5'] : ['hcmethod=TCP', 'hcinterval=5']

export const proxiedRecipes: Recipe[] = [
  {
    id: 'reverse-proxy',
    title: 'Reverse proxy',
    category: 'everyday',
    when: 'An app or a container listens on a port of its own, and needs a name. WebSockets pass too.',
    diagram: [lane('*:{port}', ['proxy', '{app}', '{name}'])],
    asks: { name: 'Name', app: "The app's URL", port: 'Port' },
    build({ name, app, port }) {
      const directives = frontOf(withoutSlash(app), [app], 'upgrade=websocket')
      return { sites: [{ addresses: [`*:${port}`], serverName: name, directives }] }
    },
  },
  {
    id: 'balanced-app',
    title: 'Balanced app',
    category: 'everyday',
    when: 'Two copies of an app share the requests, and one carries on when the other stops.',
    diagram: [
      lane('*:{port}', ['proxy', '{app}', 'half of {name}'], ['proxy', '{app2}', 'the other half']),
    ],
    asks: {
      name: 'Name',
      app: "The first copy's URL",
      app2: "The second copy's URL",
      port: 'Port',
    },
    build({ name, app, app2, port }) {
      const members = [app, app2].map((url) =>
        line('BalancerMember', withoutSlash(url), 'upgrade=websocket', ...recoveryOf(url)),
      )
      const directives = [section('Proxy', BALANCER, ...members), ...frontOf(BALANCER, [app, app2])]
      return { sites: [{ addresses: [`*:${port}`], serverName: name, directives }] }
    },
  },
]
