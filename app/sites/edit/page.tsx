export { EditSitePage as default } from '../../../components/sites/edit-site-page.tsx'

export const metadata = { title: 'Edit site' }
