import { USUAL_CGI_LIMITS } from '../../server/directives/scripts/script.ts'
import { differential, targets, withHeaders } from './differential.ts'

const environment = { cgi: USUAL_CGI_LIMITS }

const SHOW = `#!/bin/sh
printf 'Content-Type: text/plain\\n\\n'
env | grep -Ev '^(REDIRECT_)?(PATH|SERVER_SOFTWARE|REMOTE_PORT)=' | sort
for word; do echo "argument $word"; done
cat`

const SAY = '#!/bin/sh\nprintf "$HTTP_X_SAY"'
const say = (target: string, ...outputs: string[]) =>
  withHeaders(target, ...outputs.map((output) => ({ 'X-Say': output.replaceAll('|', '\\n') })))

const shared = {
  modules: ['mod_cgid'],
  files: {
    'cgi/show': SHOW,
    'cgi/say': SAY,
    'cgi/nph-say': SAY,
    'cgi/text': 'not executable',
    'cgi/broken': '#!/no/such/interpreter',
    'www/a.cgi': SHOW,
    'www/dir/index.cgi': SHOW,
  },
}

differential(
  'CGI scripts',
  {
    'run under a ScriptAlias, with their variables, arguments and input': {
      ...shared,
      vhost: `ScriptAlias /bin/ @ROOT@/cgi/\nScriptAliasMatch ^/run-(\\w+) @ROOT@/cgi/$1
      SetEnv my-name value\n<Location /bin/show/off>\nAcceptPathInfo Off\n</Location>
      <Directory @ROOT@/www/bare>\nDirectoryIndex /bin/show\n</Directory>`,
      requests: [
        ...targets`/bin/show /bin/show/a/b?x=1 /bin/show?a+b%20c+$d; /run-show /bin/show/off /bare/
        /bin/ /bin/none /bin/text /bin/broken`,
        'OPTIONS /bin/show',
        { target: '/bin/show', method: 'POST', body: 'input', headers: { Proxy: 'x' } },
      ],
    },
    'run by their handler only with ExecCGI': {
      ...shared,
      vhost: `AddHandler cgi-script .cgi\nDirectoryIndex index.cgi
      <Directory @ROOT@/www/dir>\nOptions +ExecCGI\n</Directory>`,
      requests: targets`/a.cgi /dir/ /dir/index.cgi/x /dir/none.cgi /dir/a.html`,
    },
    'set the status, redirect, and fail': {
      ...shared,
      vhost: 'ScriptAlias /bin/ @ROOT@/cgi/\nHeader always set X-Always 1',
      requests: [
        ...say('/bin/say', '', 'junk', 'X-A: 1|', 'Bad Name: 1||x', '|bare', 'Status: 418 Tea||x'),
        ...say('/bin/say', 'Location: /a.txt|X-A: 1||x', 'Location: /bin/show/x?y||'),
        ...say('/bin/say', 'Location: /none||', 'Location: /bin/say||'),
        ...say('/bin/say', 'Location: http://far.test/|Set-Cookie: a=1||x', 'Location: near||'),
        ...say('/bin/say', 'Status: 303|Location: /a.txt||x'),
        { target: '/bin/say', headers: { 'X-Say': 'X-A: 1\\n\\nx', 'If-Match': '"x"' } },
      ],
    },
    'write their own status line if they are named nph-': {
      ...shared,
      vhost: 'ScriptAlias /bin/ @ROOT@/cgi/',
      requests: say('/bin/nph-say', 'HTTP/1.0 201 Made\\r|X-A: 1\\r|\\r|body'),
    },
  },
  environment,
)
