export { NewSitePage as default } from '../../../components/sites/new-site-page.tsx'

export const metadata = { title: 'New site' }
