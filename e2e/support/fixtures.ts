import { test as base, expect } from '@playwright/test'
import { makeStore, startProduct, type Product, type Store } from './product.ts'

export { expect }

export const admin = { name: 'ada', password: 'correct horse battery' }

/**
 * Every test gets its own server, and fails on a page error, a breach of the content security
 * policy, or a request to any other host.
 */
export const test = base.extend<{ hostyard: Product; signedIn: boolean }, { store: Store }>({
  signedIn: [true, { option: true }],
  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  store: [async ({}, use) => use(await makeStore()), { scope: 'worker' }],
  hostyard: async ({ store }, use) => {
    const product = await startProduct(store)
    await use(product)
    await product.stop()
  },
  baseURL: ({ hostyard }, use) => use(hostyard.url),
  context: async ({ context, hostyard, signedIn }, use) => {
    const faults: string[] = []
    context.on('weberror', (fault) => faults.push(fault.error().message))
    context.on('request', (request) => {
      if (new URL(request.url()).origin !== hostyard.url) faults.push(`Fetched ${request.url()}`)
    })
    await context.exposeFunction('reportBreach', (text: string) => faults.push(text))
    await context.addInitScript(`addEventListener('securitypolicyviolation', (event) =>
      reportBreach(event.documentURI + ' breaks ' + event.violatedDirective + ': ' + event.blockedURI))`)
    if (signedIn) {
      const response = await context.request.post('/api/v1/setup', {
        headers: { Origin: hostyard.url },
        data: { token: hostyard.setupToken, ...admin },
      })
      await expect(response).toBeOK()
    }
    await use(context)
    expect(faults).toEqual([])
  },
})
