import { linksSite, serverPathFields, suggestPrefix } from '../server-path/parts.ts'
import { FOLDER, lane, site, type Recipe } from './recipe.ts'

/** The classic setups in which the host name chooses the site. */
export const nameRecipes: Recipe[] = [
  {
    id: 'name-one-address',
    title: 'Name-based sites on one address',
    category: 'classic',
    when: 'Several names share one IP. The first site also gets the names that no site has.',
    diagram: [
      lane(
        '{ip}:{port}',
        ['site', '{name}', 'its name, and unknown names'],
        ['site', '{name2}', 'its name'],
      ),
    ],
    asks: { name: 'First name', name2: 'Second name', ip: 'IP', port: 'Port', ...FOLDER },
    build: ({ name, name2, ip, port, folder }) => ({
      sites: [name, name2].map((one) => site(`${ip}:${port}`, one, `${folder}/${one}`)),
    }),
  },
  {
    id: 'name-with-wildcard',
    title: 'Name-based sites with a wildcard',
    category: 'classic',
    when: 'One site should get all its subdomains, while the main server keeps the other IPs.',
    diagram: [
      lane(
        '{ip}:{port}',
        ['site', '{name}', 'its name, and unknown names'],
        ['site', '{name2}', '{name2} and *.{name2}'],
      ),
      lane('{ip2}:{port}', ['main-server', 'the main server', 'any name']),
    ],
    asks: {
      name: 'First name',
      name2: 'Name with subdomains',
      ip: "The sites' IP",
      ip2: "The main server's IP",
      port: 'Port',
      ...FOLDER,
    },
    build: ({ name, name2, ip, ip2, port, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        { ...site(`${ip}:${port}`, name2, `${folder}/${name2}`), serverAliases: [`*.${name2}`] },
      ],
      main: { address: `${ip2}:${port}`, root: `${folder}/main` },
    }),
  },
  {
    id: 'mixed',
    title: 'Name-based and IP-based sites mixed',
    category: 'classic',
    when: 'Most sites can share an IP, but one needs its own.',
    diagram: [
      lane(
        '{ip}:{port}',
        ['site', '{name}', 'its name, and unknown names'],
        ['site', '{name2}', 'its name'],
      ),
      lane('{ip2}:{port}', ['site', '{name3}', 'any name']),
    ],
    asks: {
      name: 'First name',
      name2: 'Second name',
      ip: 'Shared IP',
      name3: 'Name with its own IP',
      ip2: 'Its IP',
      port: 'Port',
      ...FOLDER,
    },
    build: ({ name, name2, name3, ip, ip2, port, folder }) => ({
      sites: [
        ...[name, name2].map((one) => site(`${ip}:${port}`, one, `${folder}/${one}`)),
        site(`${ip2}:${port}`, name3, `${folder}/${name3}`),
      ],
    }),
  },
  {
    id: 'migrate-name-to-ip',
    title: 'A site moving to its own IP',
    category: 'classic',
    when: 'A site leaves a shared IP, and must answer on both until DNS has caught up.',
    diagram: [
      lane(
        '{ip}:{port}',
        ['site', '{name2}', 'its name, and unknown names'],
        ['site', '{name}', 'its name'],
      ),
      lane('{ip2}:{port}', ['site', '{name}', 'any name']),
    ],
    asks: {
      name: 'Name that moves',
      name2: 'Name that stays',
      ip: 'Old, shared IP',
      ip2: 'New IP',
      port: 'Port',
      ...FOLDER,
    },
    build: ({ name, name2, ip, ip2, port, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name2, `${folder}/${name2}`),
        {
          ...site(`${ip}:${port}`, name, `${folder}/${name}`),
          addresses: [`${ip}:${port}`, `${ip2}:${port}`],
        },
      ],
    }),
  },
  {
    id: 'server-path',
    title: 'ServerPath for clients with no Host',
    category: 'classic',
    when: 'HTTP/1.0 clients send no name, so each site also gets a path prefix, and a page links to them.',
    diagram: [
      lane(
        '{ip}:{port}',
        ['default', 'page of links', 'no Host, and unknown names'],
        ['site', '{name}', 'its name or its prefix'],
        ['site', '{name2}', 'its name or its prefix'],
      ),
    ],
    asks: { name: 'First name', name2: 'Second name', ip: 'IP', port: 'Port', ...FOLDER },
    build({ name, name2, ip, port, folder }) {
      const taken = new Set<string>()
      const links = [name, name2].map((label) => ({ label, href: suggestPrefix(label, taken) }))
      return {
        sites: [
          { ...linksSite(`${ip}:${port}`, links), primary: true },
          ...links.map(({ label, href }) => ({
            ...site(`${ip}:${port}`, label, `${folder}/${label}`),
            ...serverPathFields([], href, `${folder}/${label}`),
          })),
        ],
      }
    },
  },
]
