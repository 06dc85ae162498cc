import { expect, it } from 'vitest'
import { parseDirectives } from '../syntax/parse.ts'
import { printDirectives } from '../syntax/print.ts'
import { addressesToListenOn, readHttps, usualHttps, withHttps } from './https-switch.ts'

const site = (addresses, text = '', serverName = 'a.test') => ({
  addresses,
  serverName,
  directives: parseDirectives(text),
})
const turnedOn = (one) => withHttps(one, usualHttps(one))
const changed = (one, part) => withHttps(one, { ...readHttps(one), ...part })

it.each([
  [['*:80'], ['*:80', '*:443']],
  [['*:8080'], ['*:8080', '*:8443']],
  [['*:*'], ['*:*', '*:443']],
  [['*:443'], ['*:443']],
  [
    ['192.0.2.1:80', '[::1]:80'],
    ['192.0.2.1:80', '[::1]:80', '192.0.2.1:443', '[::1]:443'],
  ],
])('gives %j the addresses %j', (before, after) => {
  expect(turnedOn(site(before)).addresses).toEqual(after)
})

it('leaves a site as it was when it is turned on and off', () => {
  const before = site(['*:80'], '# Why.\nOptions None')
  expect(withHttps(changed(turnedOn(before), { hsts: true, port: 8443 }), null)).toEqual(before)
})

it('drops the port from a name that both sides share', () => {
  expect(turnedOn(site(['*:80'], '', 'a.test:80')).serverName).toBe('a.test')
})

it('changes only what is asked of an imported HTTPS vhost', () => {
  const text =
    'SSLEngine on\n# Renewed by cron.\nSSLCertificateFile a\nSSLCertificateChainFile c\nProtocols h2c h2\n'
  const imported = site(['*:443', '*:8443'], text)
  expect(changed(imported, {})).toEqual(imported)
  expect(printDirectives(changed(imported, { certificateFile: 'b' }).directives)).toBe(
    'SSLEngine on\n# Renewed by cron.\nSSLCertificateFile b\nProtocols h2c h2\n',
  )
  expect(changed(site(['*:443'], text), { redirect: true }).addresses).toEqual(['*:80', '*:443'])
})

it('opens HTTPS no wider than HTTP is open', () => {
  const both = turnedOn(site(['*:8080']))
  expect(addressesToListenOn(both, [{ address: '127.0.0.1:8080' }])).toEqual([
    '*:8080',
    '127.0.0.1:8443',
  ])
  expect(addressesToListenOn(both, [{ address: '*:8080' }])).toEqual(['*:8080', '*:8443'])
})
