import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    include: ['{server,test,components,app}/**/*.test.{ts,tsx}'],
    // Many tests start real servers, which a small machine does slowly.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 10_000 } },
  },
})
