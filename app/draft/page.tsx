export { DraftPage as default } from '../../components/draft/draft-page.tsx'

export const metadata = { title: 'Draft' }
