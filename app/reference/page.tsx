export { ReferencePage as default } from '../../components/reference/reference-page.tsx'

export const metadata = { title: 'API reference' }
