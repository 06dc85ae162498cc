export { ImportPage as default } from '../../../components/import/import-page.tsx'

export const metadata = { title: 'Import' }
