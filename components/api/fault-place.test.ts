import { expect, it } from 'vitest'
import { faultPlace } from './fault-place.ts'

it.each([
  [{ field: 'serverAliases' }, 'Other names'],
  [{ field: 'edits.0.vhost.documentRoot' }, 'Folder'],
  [{ field: 'edits.2.patch.addresses.1' }, 'Addresses'],
  [{ field: 'request.url' }, 'URL'],
  [{ field: 'request.clientCertificate' }, 'Client certificate'],
  [{ field: 'directives.0', line: 4 }, 'Line 4'],
  [{ file: 'a.conf', line: 4 }, 'a.conf, line 4'],
  [{ field: 'edits.1.before' }, null],
  [{}, null],
])('calls the place of %j %j', (fault, place) => {
  expect(faultPlace({ ...fault, message: '' })).toBe(place)
})
