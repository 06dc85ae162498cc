import { rawRequest } from '../test/support/raw-http.ts'
import { bodyOf, hostOf, workloads, type Fixture } from './fixture.ts'

/** Throws unless the name of `site` is answered with the files of `owner`. */
export async function checkSite(port: number, site: number, owner = site): Promise<void> {
  for (const workload of workloads) {
    const { status, body } = await rawRequest({ port, host: hostOf(site), target: workload.path })
    if (status === 200 && body === bodyOf(owner, workload)) continue
    throw new Error(`${hostOf(site)}${workload.path} gave ${status}: ${body.slice(0, 40)}`)
  }
}

/** wrk can't tell which request an answer belongs to, so the choice of site is checked here. */
export async function checkSample(port: number, { count }: Fixture): Promise<void> {
  for (let site = count - 1; site >= 0; site -= Math.ceil(count / 100)) await checkSite(port, site)
}
