import type { Hostyard } from '../support/hostyard.ts'

export type Call = Hostyard['call']

export const PASSWORD = 'a long enough password'

function callWith(hostyard: Hostyard, credentials: object): Call {
  return (method, path, body, headers) =>
    hostyard.call(method, path, body, { Authorization: '', ...credentials, ...headers })
}

export const anonymous = (hostyard: Hostyard) => callWith(hostyard, {})

export const bearing = (hostyard: Hostyard, token: string) =>
  callWith(hostyard, { Authorization: `Bearer ${token}` })

export async function withToken(hostyard: Hostyard, role: string): Promise<Call> {
  const made = await hostyard.call('POST', '/tokens', { name: `${role} token`, role })
  return bearing(hostyard, made.body.token)
}

export async function signIn(hostyard: Hostyard, name: string, password = PASSWORD): Promise<Call> {
  const { headers, body } = await anonymous(hostyard)('POST', '/session', { name, password })
  const cookie = headers.get('Set-Cookie')?.split(';')[0]
  if (!cookie) throw new Error(body.detail)
  return callWith(hostyard, { Cookie: cookie })
}

export async function newUser(hostyard: Hostyard, name: string, role: string) {
  const { body } = await hostyard.call('POST', '/users', { name, role, password: PASSWORD })
  return { id: body.id as string, call: await signIn(hostyard, name) }
}
