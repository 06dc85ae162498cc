import { PHP_INDEX, phpFpmSection } from '../../model/php.ts'
import { grantOf, line, section } from '../tree.ts'
import { lane, site, type Recipe } from './recipe.ts'

/** Debian's package keeps uploads, themes and plugins apart from the program. */
const DEBIAN = { root: '/usr/share/wordpress', content: '/var/lib/wordpress/wp-content' }

const DENIED = line('Require', 'all', 'denied')
/** Settings, and the copies that editors leave beside a script, such as .a.php.swp and a.php~. */
const LEFTOVERS = section(
  'FilesMatch',
  '(?i)^\\.user\\.ini$|\\.php(~|#|\\.(bak|old|orig|save|sw[a-p]))$',
  DENIED,
)
const diagram = [
  lane('*:{port}', ['site', '{root}', 'files of {name}'], ['proxy', '{fpm}', 'its PHP scripts']),
]

export const phpRecipes: Recipe[] = [
  {
    id: 'php-site',
    title: 'PHP site',
    category: 'everyday',
    when: 'A folder holds PHP scripts among its files, and PHP-FPM is to run them.',
    diagram,
    asks: { name: 'Name', root: 'Folder', fpm: 'PHP-FPM address', port: 'Port' },
    build: ({ name, root, fpm, port }) => ({
      sites: [site(`*:${port}`, name, root, PHP_INDEX, phpFpmSection(fpm), LEFTOVERS)],
    }),
  },
  {
    id: 'wordpress',
    title: 'WordPress',
    category: 'everyday',
    when: 'WordPress runs on PHP-FPM, and keeps its permalinks in .htaccess. No upload is ever run.',
    diagram,
    asks: { name: 'Name', root: "WordPress's folder", fpm: 'PHP-FPM address', port: 'Port' },
    build({ name, root, fpm, port }) {
      const content = [line('Alias', '/wp-content', DEBIAN.content), grantOf(DEBIAN.content)]
      const directives = [
        PHP_INDEX,
        phpFpmSection(fpm),
        ...(root === DEBIAN.root ? content : []),
        section('Directory', root, line('AllowOverride', 'All'), line('CGIPassAuth', 'On')),
        section('Files', 'wp-config.php*', DENIED),
        LEFTOVERS,
        section('LocationMatch', '(?i)/wp-content/uploads/.*\\.ph(ar|p|tml)(/|$)', DENIED),
      ]
      return { sites: [site(`*:${port}`, name, root, ...directives)] }
    },
  },
]
