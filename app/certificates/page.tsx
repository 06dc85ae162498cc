export { CertificatesPage as default } from '../../components/certificates/certificates-page.tsx'

export const metadata = { title: 'Certificates' }
