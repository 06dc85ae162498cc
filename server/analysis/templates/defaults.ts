import { line } from '../tree.ts'
import { FOLDER, lane, site, type Recipe, type Site } from './recipe.ts'

// With no name of its own, a default would take the main server's.
function fallback(
  port: string,
  root: string,
  ...directives: NonNullable<Site['directives']>
): Site {
  const name = port === '*' ? 'default.invalid' : `default-${port}.invalid`
  return { ...site(`*:${port}`, name, root, ...directives), primary: true }
}

/** The classic setups with a `_default_` vhost. */
export const defaultRecipes: Recipe[] = [
  {
    id: 'default-any-port',
    title: 'One default for every port',
    category: 'classic',
    when: 'Every IP and port that has no site should show one page, and never the main server.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('*:*', ['default', 'one page', 'every other IP and port']),
    ],
    asks: {
      name: 'Name',
      ip: "The site's IP",
      port: 'Port',
      port2: 'Another port to open',
      ...FOLDER,
    },
    build: ({ name, ip, port, port2, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        fallback(
          '*',
          `${folder}/default`,
          line('AliasMatch', '^/', `${folder}/default/index.html`.replace(/[$&\\]/g, '\\$&')),
        ),
      ],
      listen: [`*:${port}`, `*:${port2}`],
    }),
  },
  {
    id: 'default-per-port',
    title: 'A default for one port, and one for the rest',
    category: 'classic',
    when: 'Stray requests to the web port should get one site, and those to other ports another.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('*:{port}', ['default', 'default for port {port}', 'every other IP']),
      lane('*:*', ['default', 'default for the rest', 'every other port']),
    ],
    asks: {
      name: 'Name',
      ip: "The site's IP",
      port: 'Port with its own default',
      port2: 'Another port to open',
      ...FOLDER,
    },
    build: ({ name, ip, port, port2, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        fallback(port, `${folder}/default-${port}`),
        fallback('*', `${folder}/default`),
      ],
      listen: [`*:${port2}`],
    }),
  },
  {
    id: 'default-one-port',
    title: 'A default for one port only',
    category: 'classic',
    when: 'Stray requests to one port should get a default site, while other ports reach the main server.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('*:{port}', ['default', 'default for port {port}', 'every other IP']),
      lane('*:{port2}', ['main-server', 'the main server', 'any name']),
    ],
    asks: {
      name: 'Name',
      ip: "The site's IP",
      port: 'Port with a default',
      port2: "The main server's port",
      ...FOLDER,
    },
    build: ({ name, ip, port, port2, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        fallback(port, `${folder}/default-${port}`),
      ],
      main: { address: `*:${port2}`, root: `${folder}/main` },
    }),
  },
]
