import { hash, verify } from '@node-rs/argon2'
import type { Database } from '../store/database.ts'
import { findUser, hasUsers, setPassword, type User } from '../store/users.ts'
import { COMMAND_LINE } from '../model/caller.ts'
import { digest, newSecret } from './secrets.ts'
import { createToken } from './tokens.ts'
import { addUser } from './users.ts'
import { invalid, Refusal } from '../model/refusal.ts'

/** The setup link, and the checking of passwords. */
export class Accounts {
  private setupDigest: string | null = null

  constructor(private readonly database: Database) {}

  async needsSetup(): Promise<boolean> {
    return !(await hasUsers(this.database))
  }

  /** The token of the setup link, or null once there is a user. It ends with this process. */
  async offerSetup(): Promise<string | null> {
    if (!(await this.needsSetup())) return null
    const token = newSecret()
    this.setupDigest = digest(token)
    return token
  }

  /** Makes the first user, an admin. */
  async setUp(token: string, name: string, password: string) {
    const needed = await this.needsSetup()
    const offered = this.setupDigest
    if (!needed || digest(token) !== offered) {
      const way = 'Sign in, or use the link that Hostyard printed when it last started.'
      throw new Refusal('forbidden', `This setup link is used up or wrong. ${way}`)
    }
    this.setupDigest = null
    try {
      return await addUser(this.database, { name, password, role: 'admin' })
    } catch (error) {
      this.setupDigest = offered
      throw error
    }
  }

  async userWith(name: string, password: string): Promise<User> {
    const user = await findUser(this.database, { name })
    // An unknown name takes as long as a wrong password, and so doesn't show as unknown.
    const matches = await (user ? verify(user.passwordHash, password) : hash(password))
    if (user && matches === true) return user
    throw new Refusal('unauthenticated', 'The name or the password is wrong.')
  }

  async confirmPassword({ passwordHash }: User, current: string): Promise<void> {
    if (await verify(passwordHash, current)) return
    throw invalid([{ field: 'current', message: 'This is not your current password.' }])
  }

  /** Also ends all of the user's sessions. */
  async changePassword({ id }: User, password: string): Promise<void> {
    await setPassword(this.database, id, await hash(password))
  }

  /** An admin's token that belongs to no user. */
  createToken(name: string) {
    return createToken(this.database, COMMAND_LINE, { name })
  }
}
