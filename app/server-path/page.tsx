export { ServerPathPage as default } from '../../components/guides/server-path-page.tsx'

export const metadata = { title: 'ServerPath helper' }
