import { defineConfig } from 'vitest/config'

export default defineConfig({
  test: {
    // Many tests start real servers, which a small machine does slowly.
    testTimeout: 60_000,
    hookTimeout: 120_000,
    expect: { poll: { timeout: 10_000 } },
    experimental: { fsModuleCache: true },
    globalSetup: 'test/support/run-folder.ts',
    projects: [
      {
        extends: true,
        // These share their imports, which take longer than their tests. Each must undo its mocks.
        test: {
          name: 'unit',
          include: ['{server,components,app}/**/*.test.{ts,tsx}'],
          isolate: false,
        },
      },
      { extends: true, test: { name: 'servers', include: ['test/**/*.test.ts'] } },
    ],
  },
})
