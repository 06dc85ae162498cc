import apacheMd5 from 'apache-md5'
import bcrypt from 'bcryptjs'
import { createHash } from 'node:crypto'
import { differential, type Scenario } from './differential.ts'

const ACCOUNTS = {
  users: [
    '# comment',
    `ann:${bcrypt.hashSync('ann:pw', 4).replace('$2b$', '$2y$')}`,
    `bob:${apacheMd5('bob-pw')}:extra`,
    `cy:{SHA}${createHash('sha1').update('cy-pw').digest('base64')}\r`,
    `zoë:${bcrypt.hashSync('pässword', 4).replace('$2b$', '$2y$')}`,
    'plain:plain',
  ].join('\n'),
  groups: 'staff: ann  bob\nAdmins: ann\n',
}
const BASIC =
  'AuthType Basic\nAuthName "Inner circle"\nAuthUserFile @ROOT@/users\nAuthGroupFile @ROOT@/groups\n'
const as = (credentials: string) => ({
  headers: { Authorization: `Basic ${Buffer.from(credentials).toString('base64')}` },
})

/** Puts each set of rules on a path of its own, and sends each kind of request to each. */
function each(rules: string[], kinds: object[], vhost = ''): Scenario {
  return {
    vhost:
      vhost + rules.map((text, index) => `\n<Location /${index}>\n${text}\n</Location>`).join(''),
    files: {
      ...ACCOUNTS,
      ...Object.fromEntries(rules.map((text, index) => [`www/${index}`, text])),
    },
    requests: rules.flatMap((_, index) => kinds.map((kind) => ({ target: `/${index}`, ...kind }))),
  }
}

const clients = ['127.0.0.1', '127.1.2.3', '127.10.0.1'].map((client) => ({ client }))
const people = [{}, as('ann:ann:pw'), as('bob:bob-pw'), as('bob:wrong'), { client: '127.1.2.3' }]

differential('Access', {
  'by Order, Allow and Deny': each(
    [
      'Order deny,allow\nDeny from all\nAllow from 127.1',
      'Order allow,deny\nAllow from all\nDeny from 127.1.',
      'Order allow,deny',
      'Order Deny,Allow',
      'Deny from 127.0.0.0/15',
      'Allow from 10.0.0.1',
      'Order mutual-failure\nAllow from 127.0.0.0/255.0.0.0\nDeny from 127.10.0.1 ::1',
      'Order allow,deny\nAllow from env=near',
      'Deny from env=!near',
      'Deny from all\nRequire all granted',
    ],
    clients,
    'SetEnvIf Remote_Addr ^127\\.1\\. near',
  ),
  'by Require': each(
    [
      'Require all denied',
      'Require ip 127.1 127.10.0.0/16',
      'Require local',
      'Require env far near',
      'Require all denied\nRequire ip 127.0.0.1',
      '<RequireAll>\nRequire all granted\nRequire not ip 127.1\n</RequireAll>',
      '<RequireAll>\nRequire ip 127\n<RequireNone>\nRequire env near\nRequire ip 127.10\n</RequireNone>\n</RequireAll>',
      '<RequireAny>\nRequire env near\n<RequireAll>\nRequire ip 127.10\nRequire method GET\n</RequireAll>\n</RequireAny>',
      "Require expr %{REMOTE_ADDR} =~ /^127\\.10/ || %{REMOTE_ADDR} == '127.0.0.1'",
      `Require expr "-R '127.1.0.0/16'"`,
    ],
    clients,
    'SetEnvIf Remote_Addr ^127\\.1\\. near',
  ),
  'by method': each(
    [
      'Require method GET OPTIONS',
      '<Limit POST PUT>\nRequire all denied\n</Limit>',
      '<LimitExcept GET>\nRequire all denied\n</LimitExcept>',
      'Require all denied\n<Limit GET>\nRequire all granted\n</Limit>',
      '<Limit GET>\nOrder allow,deny\n</Limit>',
      '<LimitExcept POST>\nDeny from all\n</LimitExcept>',
    ],
    ['GET', 'HEAD', 'POST', 'DELETE'].map((method) => ({ method })),
  ),
  'by password': each(
    [`${BASIC}Require valid-user`],
    [
      ...[
        'ann:ann:pw',
        'ann:ann',
        'bob:bob-pw',
        'cy:cy-pw',
        'cy:x',
        'zoë:pässword',
        'plain:plain',
        'Ann:ann:pw',
        'no:one',
        ':',
        'ann',
      ].map(as),
      ...['Bearer x', 'Basic', 'Basic !!!'].map((Authorization) => ({
        headers: { Authorization },
      })),
    ],
  ),
  'by user and group': each(
    [
      'Require user bob cy',
      'Require group admins',
      'Require group staff\nRequire ip 127.1',
      '<RequireAll>\nRequire valid-user\nRequire ip 127.0\n</RequireAll>',
      '<RequireAll>\nRequire valid-user\nRequire not user bob\n</RequireAll>',
      '<RequireAll>\nRequire all granted\nRequire not user bob\n</RequireAll>',
      'Require user ann\nAuthzSendForbiddenOnFailure On',
      'Require valid-user\nOrder deny,allow\nDeny from all\nAllow from 127.1\nSatisfy Any',
      'Require valid-user\nOrder deny,allow\nDeny from all\nAllow from 127.0\nSatisfy All',
      'Require valid-user\nSatisfy Any',
      'Require all granted',
      '',
      'Require valid-user\nAuthUserFile @ROOT@/none',
      'Require valid-user\nAuthType None',
      'Require valid-user\nErrorDocument 401 /a.html',
    ].map((rules) => BASIC + rules),
    people,
  ),
  'with half a login set up': each(
    [
      'Require valid-user',
      'AuthType Basic\nRequire valid-user',
      'AuthType Basic\nAuthName x\nRequire valid-user',
    ],
    people.slice(0, 2),
  ),
  'as inner sections replace or join outer ones': each(
    [
      '',
      'Require ip 127.10',
      'AuthMerging Or\nRequire ip 127.10',
      'AuthMerging And\nRequire ip 127.1',
      'Allow from 10.1',
      '<Limit POST>\nRequire all denied\n</Limit>',
    ],
    clients,
    '<Directory @ROOT@/www>\nRequire ip 127.0 127.1\nDeny from 127.0.0.1\n</Directory>',
  ),
  ...Object.fromEntries(
    [
      '',
      'RemoteIPInternalProxy 127.0.0.1 10.9',
      'RemoteIPTrustedProxy 127.0.0.1 198.51.100.0/24',
      'RemoteIPInternalProxy 10.1',
    ].map((proxies) => [
      `for the client behind a proxy, with "${proxies}"`,
      {
        vhost: `RemoteIPHeader X-Forwarded-For\n${proxies}\nHeader always set X-Client "expr=%{REMOTE_ADDR} %{CONN_REMOTE_ADDR} %{req:X-Forwarded-For}"\n<Location />\nRequire ip 203.0.113 10\n</Location>`,
        requests: [
          '203.0.113.5',
          '10.0.0.5',
          '203.0.113.5, 10.9.0.1',
          '203.0.113.5,198.51.100.7',
          '2001:db8::1',
        ].map((list) => ({
          target: '/a.html',
          headers: { 'X-Forwarded-For': list },
        })),
      },
    ]),
  ),
})
