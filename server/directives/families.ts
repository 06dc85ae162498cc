import { authentication } from './access/basic-auth.ts'
import { accessByOrder } from './access/by-order.ts'
import { authorization } from './access/require.ts'
import { alias } from './alias/alias.ts'
import { cache } from './cache/cache.ts'
import { closed } from './closed.ts'
import { configText } from './config-text.ts'
import { fileTypes, forcedTypes } from './content-type.ts'
import { directoryIndex } from './directory-index.ts'
import { conditionalEnvironment, environment } from './set-env.ts'
import { errorDocument } from './error-document.ts'
import type { Family } from './family.ts'
import { clientRateLimit } from './limits/client-rate.ts'
import { connectionLimits } from './limits/connections.ts'
import { readTimeout } from './limits/read-timeout.ts'
import { sizeLimits } from './limits/sizes.ts'
import { listing } from './listing.ts'
import { accessLogging } from './logs/access.ts'
import { errorLogging } from './logs/error.ts'
import { massHosting } from './mass-hosting.ts'
import { directoryOptions } from './options.ts'
import { proxy, proxyModules } from './proxy/proxy.ts'
import { remoteIp } from './remote-ip.ts'
import { compression } from './response/compression.ts'
import { expires } from './response/expires.ts'
import { headers } from './response/headers.ts'
import { validators } from './response/validators.ts'
import { rewrite } from './rewrite/rewrite.ts'
import { fastCgi } from './scripts/fastcgi.ts'
import { scripts } from './scripts/scripts.ts'
import { conditionSections } from './sections/conditions.ts'
import { pathSections } from './sections/paths.ts'
import { identity } from './self-url.ts'
import { staticFile } from './static-file.ts'
import { tlsFamilies } from './tls/tls.ts'
import { guards } from './unsupported/guards.ts'
import { ignored } from './unsupported/ignored.ts'
import { urlPath } from './url-path.ts'

/** Within each phase, families run in this order, which is the order of Apache's hooks. */
export const families: Family[] = [
  ...configText,
  identity,
  urlPath,
  pathSections,
  conditionSections,
  directoryOptions,
  errorDocument,
  validators,
  closed,
  sizeLimits,
  connectionLimits,
  readTimeout,
  clientRateLimit,
  staticFile,
  remoteIp,
  conditionalEnvironment,
  rewrite,
  ...tlsFamilies,
  fastCgi,
  proxy,
  ...proxyModules,
  ...cache,
  alias,
  massHosting,
  accessByOrder,
  ...authentication,
  authorization,
  fileTypes,
  forcedTypes,
  environment,
  directoryIndex,
  ...scripts,
  listing,
  expires,
  compression,
  headers,
  accessLogging,
  errorLogging,
  ...guards,
  ...ignored,
]
