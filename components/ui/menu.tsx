import { Ellipsis, type LucideIcon } from 'lucide-react'
import Link from 'next/link'
import { DropdownMenu } from 'radix-ui'
import type { ReactNode } from 'react'
import { useMay } from '../auth/only.tsx'
import { roleForPage } from '../auth/page-roles.ts'
import { IconButton } from './button.tsx'
import { classNames } from './class-names.ts'

type MenuProps = ({ label: string } | { trigger: ReactNode }) & { children: ReactNode }

/** With `label`, it opens from a button of three dots. */
export function Menu(props: MenuProps) {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>
        {'trigger' in props ? props.trigger : <IconButton icon={Ellipsis} label={props.label} />}
      </DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content
          align="end"
          sideOffset={4}
          collisionPadding={8}
          className="z-50 max-h-(--radix-dropdown-menu-content-available-height) min-w-44 overflow-y-auto rounded-lg border bg-surface p-1 shadow-pop outline-none"
        >
          {props.children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  )
}

interface MenuItemProps {
  icon?: LucideIcon
  href?: string
  danger?: boolean
  disabled?: boolean
  onSelect?: () => void
  children: ReactNode
}

export function MenuItem({ icon: Icon, href, danger, children, ...props }: MenuItemProps) {
  if (!useMay()(roleForPage(href))) return null
  const content = (
    <>
      {Icon && <Icon className={classNames('size-3.5', !danger && 'text-muted')} />}
      {children}
    </>
  )
  return (
    <DropdownMenu.Item
      asChild={href !== undefined}
      className={classNames(
        'flex h-8 cursor-pointer items-center gap-2 rounded-md px-2 outline-none data-disabled:opacity-50 data-highlighted:bg-subtle',
        danger && 'text-danger',
      )}
      {...props}
    >
      {href === undefined ? content : <Link href={href}>{content}</Link>}
    </DropdownMenu.Item>
  )
}

export function MenuSeparator() {
  return <DropdownMenu.Separator className="-mx-1 my-1 h-px bg-line" />
}
