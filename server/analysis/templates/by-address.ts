import { line, section } from '../tree.ts'
import { FOLDER, lane, site, type Recipe } from './recipe.ts'

/** The classic setups in which the IP or the port chooses the site. */
export const addressRecipes: Recipe[] = [
  {
    id: 'ip-with-main-server',
    title: 'IP-based site beside the main server',
    category: 'classic',
    when: 'The machine has two IPs: one for a site, whatever name is asked for, and one for the main server.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('{ip2}:{port}', ['main-server', 'the main server', 'any name']),
    ],
    asks: {
      name: 'Name',
      ip: "The site's IP",
      ip2: "The main server's IP",
      port: 'Port',
      ...FOLDER,
    },
    build: ({ name, ip, ip2, port, folder }) => ({
      sites: [site(`${ip}:${port}`, name, `${folder}/${name}`)],
      main: { address: `${ip2}:${port}`, root: `${folder}/main` },
    }),
  },
  {
    id: 'ip-without-main-server',
    title: 'IP-based sites on every address',
    category: 'classic',
    when: 'Each IP has a site of its own, and only localhost should reach the main server.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('{ip2}:{port}', ['site', '{name2}', 'any name']),
      lane('127.0.0.1:{port}', ['main-server', 'the main server', 'any name']),
    ],
    asks: {
      name: 'First name',
      ip: 'First IP',
      name2: 'Second name',
      ip2: 'Second IP',
      port: 'Port',
      ...FOLDER,
    },
    build: ({ name, name2, ip, ip2, port, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        site(`${ip2}:${port}`, name2, `${folder}/${name2}`),
      ],
      main: { address: `127.0.0.1:${port}`, root: `${folder}/main` },
    }),
  },
  {
    id: 'ip-with-proxy',
    title: 'A site and a forward proxy',
    category: 'classic',
    when: 'One address serves a site, and another fetches and caches pages for the clients of one network.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane(
        '{ip2}:{port2}',
        ['proxy', 'forward proxy', 'clients in {network}'],
        ['refusal', '403', 'other clients'],
      ),
    ],
    asks: {
      name: "The site's name",
      ip: "The site's IP",
      port: "The site's port",
      name2: "The proxy's name",
      ip2: "The proxy's IP",
      port2: "The proxy's port",
      network: 'Network that may use the proxy',
      ...FOLDER,
    },
    build: ({ name, name2, ip, ip2, port, port2, network, folder }) => ({
      sites: [
        site(`${ip}:${port}`, name, `${folder}/${name}`),
        site(
          `${ip2}:${port2}`,
          name2,
          `${folder}/${name2}`,
          line('ProxyRequests', 'On'),
          section('Proxy', '*', line('Require', 'ip', network)),
          line('CacheEnable', 'disk', 'http://*:'),
        ),
      ],
    }),
  },
  {
    id: 'port-based',
    title: 'Port-based sites',
    category: 'classic',
    when: 'There is one IP and one name, and the port tells the sites apart.',
    diagram: [
      lane('{ip}:{port}', ['site', '{name}', 'any name']),
      lane('{ip}:{port2}', ['site', '{name}, second site', 'any name']),
    ],
    asks: { name: 'Name', ip: 'IP', port: 'First port', port2: 'Second port', ...FOLDER },
    build: ({ name, ip, port, port2, folder }) => ({
      sites: [port, port2].map((one) => site(`${ip}:${one}`, name, `${folder}/${name}-${one}`)),
    }),
  },
]
