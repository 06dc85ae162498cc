import { afterAll, beforeAll, expect, it } from 'vitest'
import { Hostyard } from '../support/hostyard.ts'
import { rawRequest } from '../support/raw-http.ts'
import { unusedPort } from '../support/unused-port.ts'

let hostyard: Hostyard, port: number

const create = (name: string, password: string) =>
  hostyard.call('POST', '/password-files', { name, user: 'bo', password })
const setUser = (user: string, password: string, query = '') =>
  hostyard.call('PUT', `/password-files/staff/users/${user}${query}`, { password })
const statusAs = async (login: string) =>
  (await rawRequest({ port, host: 'a.test', headers: { Authorization: `Basic ${btoa(login)}` } }))
    .status
const lastChange = async () => (await hostyard.call('GET', '/file-changes')).body.items[0]
const undo = ({ id }) => hostyard.call('POST', `/file-changes/${id}/undo`)

beforeAll(async () => {
  hostyard = await Hostyard.start()
  port = await unusedPort()
  const { path } = (await create('staff', 'first')).body
  await hostyard.load(`Listen 127.0.0.1:${port}
    <VirtualHost *:${port}>
      ServerName a.test
      DocumentRoot ${hostyard.root('site')}
      <Location />
        AuthType Basic
        AuthName Staff
        AuthUserFile ${path}
        Require valid-user
      </Location>
    </VirtualHost>`)
})
afterAll(() => hostyard.stop())

it('refuses a new file whose name is in use, and changes nothing in a dry run', async () => {
  expect((await create('staff', 'second')).body.errors).toEqual([
    { field: 'name', message: expect.stringContaining('used by a.test') },
  ])
  expect((await setUser('bo', 'second', '?dryRun')).body.sites).toMatchObject([{ label: 'a.test' }])
  await hostyard.call('DELETE', '/password-files/staff?dryRun')
  expect([await statusAs('bo:first'), await statusAs('bo:second')]).toEqual([200, 401])
})

it("takes one user's change back, and keeps what was done to others since", async () => {
  await setUser('bo', 'second')
  const change = await lastChange()
  expect(change).toMatchObject({ message: 'Change the password of bo in staff', author: 'test' })
  expect(JSON.stringify(change)).not.toContain('$2y$')
  await setUser('cy', 'third')
  await undo(change)
  expect(await Promise.all(['bo:first', 'bo:second', 'cy:third'].map(statusAs))).toEqual([
    200, 401, 200,
  ])
  expect((await undo(change)).body.detail).toMatch(/bo in staff has been changed since/)
})

it.each(['staff/users/bo', 'staff'])('takes back the deletion of %s', async (path) => {
  await hostyard.call('DELETE', `/password-files/${path}`)
  const change = await lastChange()
  expect(await statusAs('bo:first')).not.toBe(200)
  expect((await create('staff', 'second')).status).toBe(422)
  await undo(change)
  expect(await statusAs('bo:first')).toBe(200)
})
