export { CachePage as default } from '../../components/cache/cache-page.tsx'

export const metadata = { title: 'Cache' }
