'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { Plus } from 'lucide-react'
import type { Role } from '../../server/model/role.ts'
import { ShownOnce, useShownOnce } from '../account/shown-once.tsx'
import { api, fieldError, read } from '../api/client.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { RoleSelect } from './role-select.tsx'
import { UserRow, type NewLogin } from './user-row.tsx'

export function Users() {
  const users = useQuery({ queryKey: ['users'], queryFn: () => read(api.users.$get()) })
  const { show } = useShownOnce('password')
  function showLogin({ name, password }: NewLogin) {
    const title = `Give this password to ${name}. It is shown only once.`
    if (password) show({ id: name, title, secret: password })
  }
  const add = useMutation({
    meta: { changes: ['people'], showsOwnError: true },
    mutationFn: (json: { name: string; role: Role }) => read(api.users.$post({ json })),
    onSuccess: showLogin,
  })
  return (
    <Card
      flush
      title="Users"
      description="A viewer looks, an editor changes sites, and an admin also manages people."
    >
      <Loaded query={users}>
        {({ items }) => (
          <ul className="divide-y">
            {items.map((user) => (
              <UserRow key={user.id} user={user} onReset={showLogin} />
            ))}
          </ul>
        )}
      </Loaded>
      <div className="flex flex-col gap-3 border-t bg-canvas px-4 py-3">
        <Form
          className="flex flex-wrap items-start gap-2"
          onSubmit={(value, form) =>
            add.mutate(
              { name: value('name'), role: value('role') as Role },
              { onSuccess: () => form.reset() },
            )
          }
        >
          <Field
            label="User name"
            error={fieldError(add.error, 'name') ?? add.error?.message}
            className="max-w-sm flex-1 basis-48"
          >
            <Input name="name" required autoComplete="off" autoCapitalize="off" />
          </Field>
          <Field label="Role">
            <RoleSelect name="role" />
          </Field>
          <Button
            type="submit"
            variant="primary"
            icon={Plus}
            busy={add.isPending}
            className="max-sm:w-full sm:mt-6.5"
          >
            Add user
          </Button>
        </Form>
        <ShownOnce kind="password" />
      </div>
    </Card>
  )
}
