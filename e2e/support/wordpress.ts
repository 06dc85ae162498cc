import { cp, mkdir, writeFile } from 'node:fs/promises'
import { join } from 'node:path'

export const WORDPRESS = '/usr/share/wordpress'

/** Leaves PHP no way to reach another machine, whatever WordPress tries. */
export const SEALED_PHP = {
  allow_url_fopen: 'off',
  disable_functions: 'mail,fsockopen,pfsockopen,stream_socket_client,curl_init,gethostbyname',
}

const config = (databaseSocket: string) => `<?php
define('DB_NAME', 'wordpress');
define('DB_USER', 'root');
define('DB_PASSWORD', '');
define('DB_HOST', 'localhost:${databaseSocket}');
define('DB_CHARSET', 'utf8mb4');
define('WP_HTTP_BLOCK_EXTERNAL', true);
define('DISABLE_WP_CRON', true);
define('AUTOMATIC_UPDATER_DISABLED', true);
$table_prefix = 'wp_';
defined('ABSPATH') || define('ABSPATH', __DIR__ . '/');
require_once ABSPATH . 'wp-settings.php';
`

const OFFLINE = `<?php
add_filter('pre_http_request', fn() => new WP_Error('offline', 'This site is offline.'));
add_filter('pre_wp_mail', '__return_true');
add_filter('pre_option_show_avatars', '__return_zero');
remove_action('wp_head', 'print_emoji_detection_script', 7);
add_action('admin_init', fn() => remove_action('admin_print_scripts', 'print_emoji_detection_script'));
`

/** Copies Debian's WordPress, with no `.htaccess`, and a config that contacts nothing. */
export async function copyWordPress(root: string, databaseSocket: string): Promise<void> {
  const filter = (path: string) => !/\/(\.htaccess|languages)$/.test(path)
  await cp(WORDPRESS, root, { recursive: true, dereference: true, filter })
  await writeFile(join(root, 'wp-config.php'), config(databaseSocket))
  await mkdir(join(root, 'wp-content/mu-plugins'))
  await writeFile(join(root, 'wp-content/mu-plugins/offline.php'), OFFLINE)
}
