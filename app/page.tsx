export { MapPage as default } from '../components/map/map-page.tsx'

export const metadata = { title: 'Map' }
