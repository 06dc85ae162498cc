import { hash } from '@node-rs/argon2'
import { isReservedName } from '../model/caller.ts'
import { newId } from '../model/id.ts'
import type { UserView } from '../model/people.ts'
import type { Role } from '../model/role.ts'
import type { Database } from '../store/database.ts'
import { setTotpSecret } from '../store/second-factors.ts'
import * as store from '../store/users.ts'
import { invalid, notFound, Refusal } from '../model/refusal.ts'
import { newSecret } from './secrets.ts'

const newPassword = () => newSecret(15)

function viewOf({ id, name, role, totpStep, createdAt }: store.User): UserView {
  return { id, name, role, twoFactor: totpStep !== null, createdAt: createdAt.toISOString() }
}

export async function getUser(database: Database, id: string): Promise<store.User> {
  const user = await store.findUser(database, { id })
  if (!user) throw notFound(`user with the id ${id}`)
  return user
}

export async function listUsers(database: Database): Promise<UserView[]> {
  return (await store.listUsers(database)).map(viewOf)
}

/** With no password given, one is made up and returned. */
export async function addUser(
  database: Database,
  { name, role, password }: { name: string; role?: Role; password?: string },
) {
  const first = !(await store.hasUsers(database))
  role ??= first ? 'admin' : 'viewer'
  if (first && role !== 'admin') {
    throw invalid([{ field: 'role', message: 'The first user must be an admin.' }])
  }
  if (isReservedName(name)) {
    throw invalid([
      {
        field: 'name',
        message: `History uses "${name}" for what no user did. Choose another name.`,
      },
    ])
  }
  const chosen = password ?? newPassword()
  const row = { id: newId(), name, role, passwordHash: await hash(chosen) }
  const user = await store.addUser(database, row)
  if (!user) throw invalid([{ field: 'name', message: `There is already a user named ${name}.` }])
  return { ...viewOf(user), password: password === undefined ? chosen : null }
}

export async function changeRole(database: Database, id: string, role: Role): Promise<UserView> {
  const user = await getUser(database, id)
  if (!(await store.setRole(database, id, role))) throw lastAdmin(user)
  return viewOf({ ...user, role })
}

/** Returns the user's name. */
export async function removeUser(database: Database, id: string): Promise<string> {
  const user = await getUser(database, id)
  if (!(await store.deleteUser(database, id))) throw lastAdmin(user)
  return user.name
}

/** For someone locked out: a new password, no second factor, and no session. */
export async function resetUser(database: Database, id: string, password?: string) {
  const user = await getUser(database, id)
  const chosen = password ?? newPassword()
  await store.setPassword(database, id, await hash(chosen))
  await setTotpSecret(database, id, null)
  return {
    ...viewOf({ ...user, totpStep: null }),
    password: password === undefined ? chosen : null,
  }
}

function lastAdmin({ name }: store.User): Refusal {
  return new Refusal('last-admin', `${name} is the only admin. Make someone else an admin first.`)
}
