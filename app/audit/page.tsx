export { AuditPage as default } from '../../components/people/audit-page.tsx'

export const metadata = { title: 'Audit log' }
