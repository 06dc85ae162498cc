export { ServerPage as default } from '../../components/server-settings/server-page.tsx'

export const metadata = { title: 'Server' }
