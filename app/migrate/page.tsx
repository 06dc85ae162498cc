export { MigratePage as default } from '../../components/guides/migrate-page.tsx'

export const metadata = { title: 'Move to its own IP' }
