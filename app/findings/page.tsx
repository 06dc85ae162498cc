export { FindingsPage as default } from '../../components/findings/findings-page.tsx'

export const metadata = { title: 'Findings' }
