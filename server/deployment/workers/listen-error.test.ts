import { expect, it } from 'vitest'
import { ListenError } from './listen-error.ts'

it.each([
  ['0.0.0.0:80', 'EACCES', 'ports below 1024 need root or CAP_NET_BIND_SERVICE'],
  ['[::1]:8080', 'EACCES', "the system doesn't allow this user that port"],
  ['*:8080', 'ENOBUFS', 'ENOBUFS'],
])('explains %s failing with %s', (address, code, cause) => {
  expect(new ListenError(address, code).message).toBe(
    `Can't listen on ${address}: ${cause}. Nothing was changed.`,
  )
})
