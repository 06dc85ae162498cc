export { TrafficPage as default } from '../../components/traffic/traffic-page.tsx'

export const metadata = { title: 'Traffic' }
