import { chmodSync } from 'node:fs'
import { expect, it } from 'vitest'
import { folderWith, tableOf, vhost } from '../../test/support/analysis.ts'
import { USUAL_CGI_LIMITS } from '../directives/scripts/script.ts'
import { createEnvironment } from './environment.ts'
import { decisionFor } from './preview.ts'

const CASES = [
  ['file', '/a.txt'],
  ['file', '/a.txt', { Range: 'bytes=0-0,3-4' }],
  ['redirect', '/old'],
  ['page', '/.well-known/acme-challenge/token'],
  ['listing', '/folder/'],
  ['refuse', '/missing'],
  ['script', '/run'],
  ['script', '/index.php'],
  ['proxy', '/app/'],
  ['proxy', '/pool/', { Cookie: 'session=1.a' }],
] as const

it('makes decisions of every kind that JSON and structuredClone carry unchanged', async () => {
  const root = folderWith({ 'a.txt': 'hello', 'folder/b': '', 'run.cgi': '', 'index.php': '' })
  chmodSync(`${root}/run.cgi`, 0o755)
  const site = vhost(
    '*:80',
    'a.test',
    `DocumentRoot ${root}
    Options +Indexes
    Redirect /old /new
    ScriptAlias /run ${root}/run.cgi
    <Files *.php>
      SetHandler proxy:fcgi://127.0.0.1:9000
    </Files>
    SSLProxyEngine On
    CacheEnable disk /app/
    RequestHeader set X-Site a
    ProxyPass /app/ https://127.0.0.1:3000/ timeout=5
    ProxyHCExpr fine {%{REQUEST_STATUS} =~ /^2/}
    <Proxy balancer://pool>
      BalancerMember http://127.0.0.1:3001 route=a hcmethod=GET hcexpr=fine
    </Proxy>
    ProxyPass /pool/ balancer://pool/ stickysession=session failonstatus=500`,
  )
  const table = await tableOf('Listen 80', site)
  const { data } = createEnvironment({ cgi: USUAL_CGI_LIMITS, challenges: [['token', 'proof']] })
  const environment = createEnvironment(structuredClone(data))
  for (const [kind, target, headers] of CASES) {
    const request = { ip: '127.0.0.1', port: 80, host: 'a.test', target, headers }
    const decision = await decisionFor(table, request, environment)
    expect(decision, target).toMatchObject({ kind, vhostId: 'v1' })
    expect(structuredClone(decision), target).toStrictEqual(decision)
    expect(JSON.parse(JSON.stringify(decision)), target).toEqual(decision)
  }
})
