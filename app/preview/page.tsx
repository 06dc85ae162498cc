export { PreviewPage as default } from '../../components/preview/preview-page.tsx'

export const metadata = { title: 'Preview' }
