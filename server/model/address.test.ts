import { expect, it } from 'vitest'
import { missingListeners } from './address.ts'

it.each([
  [['*:80'], '127.0.0.1:80', []],
  [['192.0.2.1:80'], '*:80', []],
  [['192.0.2.1:80'], '127.0.0.1:80', ['192.0.2.1:80']],
  [['[::1]:80'], '0.0.0.0:80', ['[::1]:80']],
  [['_default_:81', '192.0.2.1:81'], '*:80', ['*:81']],
  [['*:*', 'not an address'], '*:80', []],
])('gives %j beside a listener on %s the listeners %j', (addresses, address, missing) => {
  expect(missingListeners(addresses, [{ address }])).toEqual(missing)
})
