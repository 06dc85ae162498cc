export { BackupPage as default } from '../../components/backup/backup-page.tsx'

export const metadata = { title: 'Backup' }
