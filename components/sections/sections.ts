import {
  ArrowLeftRight,
  Cable,
  CornerUpRight,
  DatabaseZap,
  FileCode,
  FileWarning,
  FolderCog,
  FolderSymlink,
  Gauge,
  KeyRound,
  Regex,
  ScrollText,
  Settings2,
  ShieldCheck,
  Split,
  Tags,
  type LucideIcon,
} from 'lucide-react'
import type { ComponentType } from 'react'
import { redirectNames } from '../../server/directives/alias/syntax.ts'
import type { VhostFields } from '../../server/model/config.ts'
import { accessNames } from '../tree/access.ts'
import { balancerLines } from '../tree/balancers.ts'
import { isProxyLevel } from '../tree/forward-proxy.ts'
import { passwordNames } from '../tree/passwords.ts'
import { locate, type Located, type Tree } from '../tree/paths.ts'
import { scriptLines } from '../tree/php.ts'
import { AccessLists } from './access-lists.tsx'
import { Aliases, aliasNames } from './aliases.tsx'
import { Balancers } from './balancers.tsx'
import { Cache, cacheLines } from './cache.tsx'
import { ErrorPages, errorPageNames } from './error-pages.tsx'
import { Folders, folderNames } from './folders.tsx'
import { ForwardProxy, forwardProxyNames } from './forward-proxy.tsx'
import { Headers, headerNames } from './headers.tsx'
import { limitLines, Limits } from './limits.tsx'
import { logNames, Logs } from './logs.tsx'
import { MoreSettings } from './more-settings.tsx'
import { Passwords } from './passwords.tsx'
import { Redirects } from './redirects.tsx'
import { ReverseProxy, reverseProxyLines } from './reverse-proxy.tsx'
import { Rewrites, rewriteNames } from './rewrites.tsx'
import { Scripts } from './scripts.tsx'

export interface Section {
  title: string
  summary: string
  icon: LucideIcon
  /** Reads and writes through `useTree` or `useEditor`. */
  Form: ComponentType
  /** The directives that the form shows. What no section shows is listed as "Other directives". */
  shows: (tree: Tree) => Located[]
  /** The fields that it shows, which the main server lacks. */
  siteFields?: (keyof VhostFields)[]
}

const named = (names: readonly string[]) => (tree: Tree) => locate(tree, names)
const accessRules = (tree: Tree, ofProxy: boolean) =>
  locate(tree, accessNames).filter(({ path }) => isProxyLevel(tree, path) === ofProxy)

/** The forms of the site editor and of the main server, in order. */
export const sections: Section[] = [
  {
    title: 'Redirects',
    summary: 'Send a path somewhere else',
    icon: CornerUpRight,
    Form: Redirects,
    shows: named(redirectNames),
  },
  {
    title: 'Aliases',
    summary: 'Serve a path from another folder',
    icon: FolderSymlink,
    Form: Aliases,
    shows: named(aliasNames),
  },
  {
    title: 'Rewrites',
    summary: 'Change requests by pattern and condition',
    icon: Regex,
    Form: Rewrites,
    shows: named(rewriteNames),
  },
  {
    title: 'Reverse proxy',
    summary: 'Pass paths on to an app',
    icon: Cable,
    Form: ReverseProxy,
    shows: reverseProxyLines,
  },
  {
    title: 'Balancers',
    summary: 'Share requests among servers',
    icon: Split,
    Form: Balancers,
    shows: balancerLines,
  },
  {
    title: 'Cache',
    summary: "Keep upstreams' responses for reuse",
    icon: DatabaseZap,
    Form: Cache,
    shows: cacheLines,
  },
  {
    title: 'Headers',
    summary: 'Set or remove HTTP headers',
    icon: Tags,
    Form: Headers,
    shows: named(headerNames),
  },
  {
    title: 'Access',
    summary: 'Choose who may connect',
    icon: ShieldCheck,
    Form: AccessLists,
    shows: (tree) => accessRules(tree, false),
  },
  {
    title: 'Passwords',
    summary: 'Ask visitors to sign in',
    icon: KeyRound,
    Form: Passwords,
    shows: named(passwordNames),
  },
  {
    title: 'Error pages',
    summary: 'Replace the built-in ones',
    icon: FileWarning,
    Form: ErrorPages,
    shows: named(errorPageNames),
  },
  {
    title: 'Folders',
    summary: 'Index files, listings and .htaccess',
    icon: FolderCog,
    Form: Folders,
    shows: named(folderNames),
  },
  {
    title: 'PHP and CGI',
    summary: 'Run scripts',
    icon: FileCode,
    Form: Scripts,
    shows: scriptLines,
  },
  {
    title: 'Forward proxy',
    summary: 'Fetch the web for your network',
    icon: ArrowLeftRight,
    Form: ForwardProxy,
    shows: (tree) => [...locate(tree, forwardProxyNames), ...accessRules(tree, true)],
  },
  {
    title: 'Limits',
    summary: 'Sizes, slow clients and request rates',
    icon: Gauge,
    Form: Limits,
    shows: limitLines,
  },
  {
    title: 'Logs',
    summary: 'Write requests and errors to files',
    icon: ScrollText,
    Form: Logs,
    shows: named(logNames),
  },
  {
    title: 'More settings',
    summary: 'Tags, note and path prefix',
    icon: Settings2,
    Form: MoreSettings,
    shows: () => [],
    siteFields: ['tags', 'note', 'serverPath'],
  },
]
