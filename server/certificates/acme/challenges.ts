import type { Deployment } from '../../deployment/deployment.ts'
import { runDnsHook } from './dns-hook.ts'
import { AcmeProblem } from './problem.ts'

type Cleanup = () => Promise<void>

/** Answers HTTP-01 and DNS-01 challenges, and gives the way to clean each up. */
export class ChallengeResponder {
  /** Two orders with a name in common are given one token, so each keeps its own entry. */
  private readonly pending = new Set<[token: string, proof: string]>()

  constructor(
    private readonly deployment: Pick<Deployment, 'changeEnvironment'>,
    private readonly dnsHook: string | null,
  ) {}

  /** Resolves when every worker answers the token. */
  async overHttp(token: string, proof: string): Promise<Cleanup> {
    const entry: [string, string] = [token, proof]
    this.pending.add(entry)
    await this.publish()
    return () => {
      this.pending.delete(entry)
      return this.publish()
    }
  }

  async inDns(name: string, proof: string, signal: AbortSignal): Promise<Cleanup> {
    const { dnsHook } = this
    if (dnsHook === null) throw new AcmeProblem('no-hook', '', { name })
    const record = `_acme-challenge.${name}`
    const cleanUp = () =>
      runDnsHook(dnsHook, 'remove', record, proof).catch(({ message }: Error) =>
        console.error(`Can't remove the TXT record ${record}: ${message}`),
      )
    try {
      await runDnsHook(dnsHook, 'add', record, proof, signal)
    } catch (error) {
      // It may have made the record before it failed.
      await cleanUp()
      throw error
    }
    return cleanUp
  }

  private publish(): Promise<void> {
    return this.deployment.changeEnvironment({ challenges: [...this.pending] })
  }
}
