import { expect, it } from 'vitest'
import { explain } from './explain.ts'
import { AcmeProblem, problemFrom } from './problem.ts'

const open = (address) => ({ address, state: 'open', error: null })
const taken = { address: '*:80', state: 'failed', error: 'Another program holds it.' }
const fetching = (ip) => `${ip}: Fetching http://a.test/.well-known/acme-challenge/t: Timeout`
const explained = (problem, listeners = []) =>
  explain(problem, { authority: 'The CA', localIps: ['192.0.2.1'], listeners })

it.each([
  [
    'connection',
    fetching('203.0.113.7'),
    open('*:80'),
    'resolves-elsewhere',
    "resolves to 203.0.113.7, which isn't",
  ],
  [
    'connection',
    fetching('2001:db8::7'),
    open('*:80'),
    'resolves-elsewhere',
    'resolves to 2001:db8::7',
  ],
  [
    'unauthorized',
    fetching('203.0.113.7'),
    open('*:443'),
    'resolves-elsewhere',
    'another server, at 203.0.113.7:80',
  ],
  [
    'connection',
    fetching('192.0.2.1'),
    open('*:80'),
    'port-blocked',
    'Open port 80 in the firewall',
  ],
  [
    'connection',
    fetching('192.0.2.1'),
    open('127.0.0.1:80'),
    'port-closed',
    'port 80 of 192.0.2.1',
  ],
  ['connection', fetching('203.0.113.7'), open('*:443'), 'port-closed', 'Add a listener on *:80.'],
  ['unauthorized', fetching('192.0.2.1'), taken, 'port-closed', 'Another program holds it.'],
  ['dns', 'DNS problem: NXDOMAIN looking up A for a.test', open('*:80'), 'no-address', 'A or AAAA'],
])('%s, "%s", with %j is %s', (type, detail, listener, cause, says) => {
  const failure = explained(
    new AcmeProblem(type, detail, { name: 'a.test', challenge: 'http-01' }),
    [listener],
  )
  expect(failure).toMatchObject({ cause, detail })
  expect(`${failure.message} ${failure.nextStep}`).toContain(says)
})

it('names the one name that an order was refused for', () => {
  const subproblem = {
    type: 'urn:ietf:params:acme:error:rejectedIdentifier',
    identifier: { value: 'nas.lan' },
  }
  expect(
    explained(problemFrom({ type: 'malformed', subproblems: [subproblem] }, {})),
  ).toMatchObject({
    cause: 'name-refused',
    message: "The CA doesn't issue for nas.lan.",
  })
})

it("keeps an authority's words on one line", () => {
  expect(explained(new AcmeProblem('odd', 'one\r\ntwo\x1b')).detail).toBe('one two')
})
