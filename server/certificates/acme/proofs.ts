import type { Deployment } from '../../deployment/deployment.ts'
import { runDnsHook } from './dns-hook.ts'
import { AcmeProblem } from './problem.ts'

type Withdraw = () => Promise<void>

/** Puts up what an authority looks for, and gives the way to take it down again. */
export class Proofs {
  /** Two orders with a name in common are given one token, so each keeps its own entry. */
  private readonly pending = new Set<[token: string, proof: string]>()

  constructor(
    private readonly deployment: Pick<Deployment, 'changeEnvironment'>,
    private readonly dnsHook: string | null,
  ) {}

  /** Resolves when every worker answers the token. */
  async overHttp(token: string, proof: string): Promise<Withdraw> {
    const entry: [string, string] = [token, proof]
    this.pending.add(entry)
    await this.publish()
    return () => {
      this.pending.delete(entry)
      return this.publish()
    }
  }

  async inDns(name: string, proof: string, signal: AbortSignal): Promise<Withdraw> {
    const { dnsHook } = this
    if (dnsHook === null) throw new AcmeProblem('no-hook', '', { name })
    const record = `_acme-challenge.${name}`
    const withdraw = () =>
      runDnsHook(dnsHook, 'remove', record, proof).catch(({ message }: Error) =>
        console.error(`Can't remove the TXT record ${record}: ${message}`),
      )
    try {
      await runDnsHook(dnsHook, 'add', record, proof, signal)
    } catch (error) {
      // It may have made the record before it failed.
      await withdraw()
      throw error
    }
    return withdraw
  }

  private publish(): Promise<void> {
    return this.deployment.changeEnvironment({ challenges: [...this.pending] })
  }
}
