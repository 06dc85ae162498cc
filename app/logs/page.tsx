export { LogsPage as default } from '../../components/logs/logs-page.tsx'

export const metadata = { title: 'Logs' }
