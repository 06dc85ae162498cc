import { createHash, randomBytes } from 'node:crypto'
import { hash, verify } from '@node-rs/argon2'
import { newId } from '../model/id.ts'
import type { Database } from '../store/database.ts'
import * as tokens from '../store/tokens.ts'
import * as users from '../store/users.ts'
import { invalid, notFound, Refusal } from './refusal.ts'

export const SESSION_SECONDS = 14 * 24 * 60 * 60

/** Each record of a token's use is a write to the disk, so it is kept only this exact. */
const TOKEN_USE_PRECISION_MS = 10 * 60_000

const newSecret = () => randomBytes(32).toString('base64url')
const digest = (secret: string) => createHash('sha256').update(secret).digest('hex')

/** Users, their sessions, and API tokens. Only hashes of their secrets are stored. */
export class Accounts {
  private setupDigest: string | null = null

  constructor(private readonly database: Database) {}

  async needsSetup(): Promise<boolean> {
    return !(await users.hasUsers(this.database))
  }

  /** The token of the setup link, or null once there is a user. It ends with this process. */
  async offerSetup(): Promise<string | null> {
    if (!(await this.needsSetup())) return null
    const token = newSecret()
    this.setupDigest = digest(token)
    return token
  }

  /** Makes the first user, and returns the secret of a session. */
  async setUp(token: string, name: string, password: string): Promise<string> {
    const offered = this.setupDigest
    if (digest(token) !== offered) {
      const way = 'Sign in, or use the link that Hostyard printed when it last started.'
      throw new Refusal('forbidden', `This setup link is used up or wrong. ${way}`)
    }
    this.setupDigest = null
    const id = newId()
    try {
      await users.addUser(this.database, { id, name, passwordHash: await hash(password) })
    } catch (error) {
      this.setupDigest = offered
      throw error
    }
    return this.startSession(id)
  }

  /** Returns the secret of a new session. */
  async signIn(name: string, password: string): Promise<string> {
    const user = await users.findUser(this.database, name)
    // An unknown name takes as long as a wrong password, and so doesn't show as unknown.
    const matches = await (user ? verify(user.passwordHash, password) : hash(password))
    if (user && matches === true) return this.startSession(user.id)
    throw new Refusal('unauthenticated', 'The name or the password is wrong.')
  }

  signOut(secret: string): Promise<void> {
    return users.deleteSession(this.database, digest(secret))
  }

  /** Ends all of the user's sessions, and returns the secret of a new one. */
  async changePassword(name: string, current: string, password: string): Promise<string> {
    const user = await users.findUser(this.database, name)
    if (!user || !(await verify(user.passwordHash, current))) {
      throw invalid([{ field: 'current', message: 'This is not your current password.' }])
    }
    await users.setPassword(this.database, user.id, await hash(password))
    return this.startSession(user.id)
  }

  async nameOfSession(secret: string): Promise<string | null> {
    return (await users.findSessionUser(this.database, digest(secret)))?.name ?? null
  }

  async nameOfToken(secret: string): Promise<string | null> {
    const token = await tokens.findToken(this.database, digest(secret))
    if (token && Date.now() - (token.lastUsedAt?.getTime() ?? 0) > TOKEN_USE_PRECISION_MS) {
      // A full disk must not lock anyone out.
      await tokens.markTokenUsed(this.database, token.id).catch(() => undefined)
    }
    return token?.name ?? null
  }

  async listTokens() {
    return (await tokens.listTokens(this.database)).map(tokenView)
  }

  async createToken(name: string) {
    const token = `hy_${randomBytes(32).toString('hex')}`
    const row = { id: newId(), name, secretHash: digest(token) }
    return { ...tokenView(await tokens.addToken(this.database, row)), token }
  }

  async revokeToken(id: string): Promise<void> {
    if (!(await tokens.deleteToken(this.database, id))) throw notFound(`token with the id ${id}`)
  }

  private async startSession(userId: string): Promise<string> {
    const secret = newSecret()
    const expiresAt = new Date(Date.now() + SESSION_SECONDS * 1000)
    await users.addSession(this.database, { secretHash: digest(secret), userId, expiresAt })
    return secret
  }
}

function tokenView({ id, name, createdAt, lastUsedAt }: tokens.Token) {
  return {
    id,
    name,
    createdAt: createdAt.toISOString(),
    lastUsedAt: lastUsedAt?.toISOString() ?? null,
  }
}
