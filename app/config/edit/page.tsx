export { EditConfigPage as default } from '../../../components/config/edit-config-page.tsx'

export const metadata = { title: 'Edit the config' }
