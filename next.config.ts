import type { NextConfig } from 'next'

const config: NextConfig = {
  output: 'export',
  trailingSlash: true,
  // A folder inside the project, such as node_modules/.cache/pages, that takes the finished pages in
  // place of out/. HOSTYARD_DASHBOARD_DIR serves it. Two builds still can't run at once.
  distDir: process.env.HOSTYARD_DIST_DIR ?? '.next',
  // Types are checked by their own command, so that a first start doesn't wait for them.
  typescript: { ignoreBuildErrors: true },
  devIndicators: false,
}

export default config
