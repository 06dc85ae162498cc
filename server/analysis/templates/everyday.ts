import { catchAllVhost } from '../edits.ts'
import { line } from '../tree.ts'
import { lane, site, type Recipe } from './recipe.ts'

export const everydayRecipes: Recipe[] = [
  {
    id: 'static-site',
    title: 'Static site',
    category: 'everyday',
    when: 'You have a folder of pages to serve under a name.',
    diagram: [lane('*:{port}', ['site', '{root}', '{name}'])],
    asks: { name: 'Name', root: 'Folder', port: 'Port' },
    build: ({ name, root, port }) => ({ sites: [site(`*:${port}`, name, root)] }),
  },
  {
    id: 'single-page-app',
    title: 'Single-page app',
    category: 'everyday',
    when: 'The app routes in the browser, so every path that is no file must get its index.html.',
    diagram: [
      lane(
        '*:{port}',
        ['site', '{root}', 'files of {name}'],
        ['default', '{root}/index.html', 'its other paths'],
      ),
    ],
    asks: { name: 'Name', root: 'Folder of the built app', port: 'Port' },
    build: ({ name, root, port }) => ({
      sites: [site(`*:${port}`, name, root, line('FallbackResource', '/index.html'))],
    }),
  },
  {
    id: 'redirect',
    title: 'Redirect',
    category: 'everyday',
    when: 'A name has moved, and each of its paths should lead to the same path elsewhere.',
    diagram: [lane('*:{port}', ['redirect', '{url}', '{name}'])],
    asks: { name: 'Old name', url: 'Redirect to', port: 'Port' },
    build: ({ name, url, port }) => ({
      sites: [
        {
          addresses: [`*:${port}`],
          serverName: name,
          directives: [line('Redirect', 'permanent', '/', url.replace(/\/?$/, '/'))],
        },
      ],
    }),
  },
  {
    id: 'catch-all',
    title: 'Catch-all',
    category: 'everyday',
    when: 'Unknown names and bare IPs should get 404, and not whichever site stands first.',
    diagram: [
      lane(
        '*:{port}',
        ['refusal', '404', 'unknown names'],
        ['site', 'your sites', 'their own names'],
      ),
    ],
    asks: { port: 'Port' },
    build: ({ port }) => ({
      sites: [{ ...catchAllVhost(`*:${port}`, undefined), primary: true, everyIp: true }],
    }),
  },
]
