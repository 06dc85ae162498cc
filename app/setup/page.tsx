// The shell shows the setup form until the first user exists, so only then is this page seen.
export { GoHome as default } from '../../components/auth/go-home.tsx'

export const metadata = { title: 'Set up' }
