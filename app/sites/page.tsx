export { SitesPage as default } from '../../components/sites/sites-page.tsx'

export const metadata = { title: 'Sites' }
