export { PeoplePage as default } from '../../components/people/people-page.tsx'

export const metadata = { title: 'People' }
