import { FilePen, KeyRound, Pencil, Plug, Plus, Upload, type LucideIcon } from 'lucide-react'
import type { Role } from '../../server/model/role.ts'
import { themes } from '../shell/account-menu.tsx'
import { navigation } from '../shell/navigation.ts'
import { setTheme } from '../shell/theme.ts'

export type PaletteCommand = { label: string; icon: LucideIcon; detail?: string; needs?: Role } & (
  { href: string } | { run: () => void }
)

export const pageCommands: PaletteCommand[] = [
  ...navigation.flatMap(({ pages }) => pages),
  { label: 'Draft', icon: FilePen, href: '/draft/' },
  { label: 'Account and API tokens', icon: KeyRound, href: '/account/' },
]

export const actionCommands: PaletteCommand[] = [
  { label: 'New site', icon: Plus, href: '/sites/new/' },
  { label: 'Add a listener', icon: Plug, href: '/server/?field=listeners', needs: 'editor' },
  { label: 'Import an Apache config', icon: Upload, href: '/config/import/' },
  { label: 'Edit the config as text', icon: Pencil, href: '/config/edit/' },
  ...themes.map(({ theme, ...rest }) => ({ ...rest, run: () => setTheme(theme) })),
]
