import type { NextConfig } from 'next'

const config: NextConfig = {
  output: 'export',
  trailingSlash: true,
  // With a static export, a custom distDir is where the finished pages go, in place of out/.
  distDir: process.env.HOSTYARD_DASHBOARD_DIR ?? '.next',
  // Types are checked by their own command, so that a first start doesn't wait for them.
  typescript: { ignoreBuildErrors: true },
  devIndicators: false,
}

export default config
