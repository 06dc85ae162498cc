'use client'
import { useMutation } from '@tanstack/react-query'
import { ChevronsUpDown, KeyRound, LogOut, Monitor, Moon, Sun } from 'lucide-react'
import { api, read } from '../api/client.ts'
import { useSession } from '../api/queries.ts'
import { Menu, MenuItem, MenuSeparator } from '../ui/menu.tsx'
import { setTheme } from './theme.ts'

export const themes = [
  { theme: 'light', label: 'Light theme', icon: Sun },
  { theme: 'dark', label: 'Dark theme', icon: Moon },
  { theme: 'system', label: 'System theme', icon: Monitor },
] as const

export function AccountMenu() {
  const name = useSession().data?.name ?? ''
  const signOut = useMutation({
    mutationFn: async () => {
      await read(api.session.$delete())
      // A fresh page leaves nothing of this person's in memory for the next.
      sessionStorage.clear()
      location.assign('/')
    },
  })
  const trigger = (
    <button type="button" className="flex h-9 items-center gap-2 rounded-md px-2 hover:bg-subtle">
      <span
        aria-hidden
        className="grid size-5.5 shrink-0 place-items-center rounded-full bg-accent-soft text-[11px] font-semibold text-accent uppercase"
      >
        {[...name][0]}
      </span>
      <span className="flex-1 truncate text-left font-medium">{name}</span>
      <ChevronsUpDown className="size-3.5 text-muted" />
    </button>
  )
  return (
    <Menu trigger={trigger}>
      <MenuItem icon={KeyRound} href="/account/">
        Account and API tokens
      </MenuItem>
      <MenuSeparator />
      {themes.map(({ theme, label, icon }) => (
        <MenuItem key={theme} icon={icon} onSelect={() => setTheme(theme)}>
          {label}
        </MenuItem>
      ))}
      <MenuSeparator />
      <MenuItem icon={LogOut} onSelect={() => signOut.mutate()}>
        Sign out
      </MenuItem>
    </Menu>
  )
}
