'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { Plus } from 'lucide-react'
import { ROLES, type Role } from '../../server/model/role.ts'
import { api, fieldError, read } from '../api/client.ts'
import { useMay } from '../auth/only.tsx'
import { RoleSelect } from '../people/role-select.tsx'
import { Badge } from '../ui/badge.tsx'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input, Select } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Time } from '../ui/time.tsx'
import { ShownOnce, useShownOnce } from './shown-once.tsx'

const DAY_MS = 86_400_000
const LIFETIMES_IN_DAYS = [7, 30, 90, 365]

function Expiry({ at, now }: { at: string | null; now: number }) {
  if (at === null) return null
  const date = new Date(at)
  if (date.getTime() <= now) return <Badge tone="danger">Expired</Badge>
  return <Badge>Until {date.toLocaleDateString('en', { dateStyle: 'medium' })}</Badge>
}

function TokenList() {
  const tokens = useQuery({ queryKey: ['tokens'], queryFn: () => read(api.tokens.$get()) })
  const { forget } = useShownOnce('token')
  const revoke = useMutation({
    meta: { changes: ['people'] },
    mutationFn: (id: string) => read(api.tokens[':id'].$delete({ param: { id } })),
    onSuccess: (_, id) => forget(id),
  })
  return (
    <Loaded query={tokens}>
      {({ items }) => (
        <ul className="divide-y rounded-lg border empty:hidden">
          {items.map(({ id, name, role, owner, createdAt, expiresAt, lastUsedAt }) => (
            <li key={id} className="flex flex-wrap items-center gap-x-3 gap-y-1 px-3 py-2">
              <div className="min-w-0 flex-1 basis-48">
                <p className="truncate font-medium">{name}</p>
                <p className="text-xs wrap-anywhere text-muted">
                  Created <Time at={createdAt} />{' '}
                  {owner === null ? 'on the command line' : `by ${owner}`},{' '}
                  {lastUsedAt ? (
                    <>
                      last used <Time at={lastUsedAt} />
                    </>
                  ) : (
                    'never used'
                  )}
                </p>
              </div>
              <Expiry at={expiresAt} now={tokens.dataUpdatedAt} />
              <Badge className="capitalize">{role}</Badge>
              <ConfirmButton
                size="sm"
                question={`Revoke ${name}?`}
                consequence="Whatever uses this token is refused from now on."
                onConfirm={() => revoke.mutate(id)}
              >
                Revoke
              </ConfirmButton>
            </li>
          ))}
        </ul>
      )}
    </Loaded>
  )
}

export function ApiTokens() {
  const roles = ROLES.filter(useMay())
  const { show } = useShownOnce('token')
  const create = useMutation({
    meta: { changes: ['people'], showsOwnError: true },
    mutationFn: ({ days, ...json }: { name: string; role: Role; days: number }) => {
      const expiresAt = days > 0 ? new Date(Date.now() + days * DAY_MS).toISOString() : null
      return read(api.tokens.$post({ json: { ...json, expiresAt } }))
    },
    onSuccess: ({ id, name, token }) =>
      show({ id, title: `Copy the token ${name} now. It is shown only once.`, secret: token }),
  })
  return (
    <Card
      title="API tokens"
      description={
        <>
          A script sends one as <code>Authorization: Bearer TOKEN</code>.
        </>
      }
    >
      <div className="flex flex-col gap-4">
        <Form
          className="flex flex-wrap items-start gap-2"
          onSubmit={(value, form) =>
            create.mutate(
              { name: value('name'), role: value('role') as Role, days: Number(value('days')) },
              { onSuccess: () => form.reset() },
            )
          }
        >
          <Field
            label="Token name"
            error={fieldError(create.error, 'name') ?? create.error?.message}
            className="max-w-sm flex-1 basis-48"
          >
            <Input name="name" required autoComplete="off" placeholder="Deploy script" />
          </Field>
          <Field label="Role">
            <RoleSelect name="role" roles={roles} defaultValue={roles.at(-1)} />
          </Field>
          <Field label="Expires">
            <Select name="days" defaultValue={90}>
              {LIFETIMES_IN_DAYS.map((days) => (
                <option key={days} value={days}>
                  In {days} days
                </option>
              ))}
              <option value={0}>Never</option>
            </Select>
          </Field>
          <Button
            type="submit"
            variant="primary"
            icon={Plus}
            busy={create.isPending}
            className="mt-6.5"
          >
            Create token
          </Button>
        </Form>
        <ShownOnce kind="token" />
        <TokenList />
      </div>
    </Card>
  )
}
