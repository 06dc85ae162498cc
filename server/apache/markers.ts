import { STOCK_FORMATS } from '../directives/logs/format.ts'
import { directiveLine, MARKER } from '../syntax/print.ts'

/** The first line of every export. */
export const HEADER = '# Apache 2.4 config, written by Hostyard. Load it with Include.'

/** Starts the second line. */
export const MODULES = '# Modules:'

/** Starts a line that Hostyard reads and Apache must not, such as those of a disabled vhost. */
export const OFF = `${MARKER}off `

/** Fields of a vhost that Apache has no directive for. */
export const TAGS = `${MARKER}tags`
export const NOTE = `${MARKER}note`
export const ADDRESS_NAME = `${MARKER}address-name`

/** Starts a directive of Hostyard's own, which is in force. */
export const ONLY = `${MARKER}only `

/** All the addresses of a vhost that the export has divided between HTTP and HTTPS. */
export const ADDRESSES = `${MARKER}addresses`

/** Enclose lines that Apache reads and Hostyard must not, because it acts so without them. */
export const BEGIN = `${MARKER}begin `
export const END = `${MARKER}end`

/** Apache has no escape for `${`, but never expands what a variable expands to. */
export const DOLLAR = 'HOSTYARD_DOLLAR'
export const DEFINE_DOLLAR = `Define ${DOLLAR} $`

export const HT_FILES_BLOCK = [
  `${BEGIN}refuse .ht files`,

  '<FilesMatch "^\\.ht">',
  '    Require all denied',
  '</FilesMatch>',
  '# <If> merges last, so a <Files> or <Location> that grants access cannot undo this.',
  '<If "%{REQUEST_FILENAME} =~ m#^/(.*/)?\\.ht[^/]*$#">',
  '    Require all denied',
  '    <IfModule mod_access_compat.c>',
  '        Satisfy All',
  '    </IfModule>',
  '</If>',
  END,
]

/** With `AllowOverride` left unset, Apache answers 500 wherever there is a `.htaccess` file. */
export const NO_OVERRIDES_BLOCK = [
  `${BEGIN}ignore .htaccess files unless allowed`,
  '<Directory />',
  '    AllowOverride None',
  '</Directory>',
  END,
]

export const FORWARD_PROXY_BLOCK = [
  `${BEGIN}refuse an unguarded forward proxy`,
  '<Proxy *>',
  '    # Only a reverse-proxied request has a local path.',
  '    Require expr %{REQUEST_URI} =~ m#^/#',
  '</Proxy>',
  END,
]

/** Left to itself, Apache answers from its cache before any access rule, and stores cookies. */
export const CACHE_BLOCK = [
  `${BEGIN}keep the cache behind access rules, and cookies out of it`,
  'CacheQuickHandler Off',
  'CacheIgnoreHeaders Set-Cookie',
  END,
]

export const LOG_FORMATS_BLOCK = [
  `${BEGIN}define the usual log formats`,
  ...[...STOCK_FORMATS].map(([nickname, format]) => directiveLine('LogFormat', [format, nickname])),
  END,
]

export const BLOCKS = [
  CACHE_BLOCK,
  HT_FILES_BLOCK,
  NO_OVERRIDES_BLOCK,
  FORWARD_PROXY_BLOCK,
  LOG_FORMATS_BLOCK,
]

export const HTTP_SIDE_BEGIN = `${BEGIN}the plain HTTP side of the vhost above`

export const ADDRESS_ALIAS_BEGIN = `${BEGIN}answer to host names that were addresses`
