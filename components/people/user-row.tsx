'use client'
import { useMutation } from '@tanstack/react-query'
import { useState } from 'react'
import type { UserView } from '../../server/model/people.ts'
import { aRole, type Role } from '../../server/model/role.ts'
import { api, read } from '../api/client.ts'
import { useSession } from '../api/queries.ts'
import { Badge } from '../ui/badge.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { RoleSelect } from './role-select.tsx'

const route = api.users[':id']

const POWERS: Record<Role, string> = {
  viewer: 'only look. API tokens with more rights lose them',
  editor: "change sites, with files in the editors' folders, and not manage people",
  admin: 'change everything, manage people and download backups, which hold every key',
}

export interface NewLogin {
  name: string
  password: string | null
}

export function UserRow({ user, onReset }: { user: UserView; onReset: (login: NewLogin) => void }) {
  const { id, name, role, twoFactor } = user
  const param = { id }
  const isMe = useSession().data?.name === name
  const [picked, setPicked] = useState<Role | null>(null)
  const change = useMutation({
    meta: { changes: ['people'] },
    mutationFn: (role: Role) => read(route.$patch({ param, json: { role } })),
    onSettled: () => setPicked(null),
  })
  const reset = useMutation({
    meta: { changes: ['people'] },
    mutationFn: () => read(route.reset.$post({ param, json: {} })),
    onSuccess: onReset,
  })
  const remove = useMutation({
    meta: { changes: ['people'] },
    mutationFn: () => read(route.$delete({ param })),
  })
  return (
    <li className="flex flex-wrap items-center gap-2 px-4 py-2">
      <p className="flex min-w-0 flex-1 basis-20 items-center gap-2">
        <span className="truncate font-medium">{name}</span>
        {isMe && <Badge tone="accent">You</Badge>}
        {twoFactor && <Badge tone="success">Two-factor</Badge>}
      </p>
      {/* A reset would sign its own author out before the new password could be read. */}
      {!isMe && (
        <>
          <ConfirmButton
            size="sm"
            variant="ghost"
            question={`Reset the login of ${name}?`}
            consequence="They get a new password, lose their second factor, and are signed out."
            onConfirm={() => reset.mutate()}
          >
            Reset
          </ConfirmButton>
          <ConfirmButton
            size="sm"
            variant="ghost"
            question={`Remove ${name}?`}
            consequence="Their sessions and API tokens end. Their changes stay in the history."
            onConfirm={() => remove.mutate()}
          >
            Remove
          </ConfirmButton>
        </>
      )}
      <RoleSelect
        aria-label={`Role of ${name}`}
        value={picked ?? role}
        onChange={({ target }) => setPicked(target.value as Role)}
      />
      {picked && picked !== role && (
        <ConfirmButton
          size="sm"
          variant="primary"
          busy={change.isPending}
          question={`Make ${isMe ? 'yourself' : name} ${aRole(picked)}?`}
          consequence={`From now on, ${isMe ? 'you' : 'they'} can ${POWERS[picked]}.`}
          onConfirm={() => change.mutate(picked)}
        >
          Change role
        </ConfirmButton>
      )}
    </li>
  )
}
