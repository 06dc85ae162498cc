export { PinsPage as default } from '../../components/pins/pins-page.tsx'

export const metadata = { title: 'Pins' }
