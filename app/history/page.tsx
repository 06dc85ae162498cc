export { HistoryPage as default } from '../../components/history/history-page.tsx'

export const metadata = { title: 'History' }
