export { DoctorPage as default } from '../../components/doctor/doctor-page.tsx'

export const metadata = { title: 'Doctor' }
