export { ConfigPage as default } from '../../components/config/config-page.tsx'

export const metadata = { title: 'Config' }
