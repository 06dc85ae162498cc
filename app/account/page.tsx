export { AccountPage as default } from '../../components/account/account-page.tsx'

export const metadata = { title: 'Account' }
