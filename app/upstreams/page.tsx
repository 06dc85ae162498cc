export { UpstreamsPage as default } from '../../components/upstreams/upstreams-page.tsx'

export const metadata = { title: 'Upstreams' }
