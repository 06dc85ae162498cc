export { TemplatesPage as default } from '../../components/templates/templates-page.tsx'

export const metadata = { title: 'Templates' }
