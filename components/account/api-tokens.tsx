'use client'
import { useMutation, useQuery } from '@tanstack/react-query'
import { Plus } from 'lucide-react'
import { api, fieldError, read } from '../api/client.ts'
import { showsOwnError } from '../api/query-client.ts'
import { Button } from '../ui/button.tsx'
import { Card } from '../ui/card.tsx'
import { ConfirmButton } from '../ui/confirm-button.tsx'
import { CopyButton } from '../ui/copy.tsx'
import { Field } from '../ui/field.tsx'
import { Form } from '../ui/form.tsx'
import { Input } from '../ui/input.tsx'
import { Loaded } from '../ui/loaded.tsx'
import { Notice } from '../ui/notice.tsx'
import { Time } from '../ui/time.tsx'

function TokenList() {
  const tokens = useQuery({ queryKey: ['tokens'], queryFn: () => read(api.tokens.$get()) })
  const revoke = useMutation({
    mutationFn: (id: string) => read(api.tokens[':id'].$delete({ param: { id } })),
  })
  return (
    <Loaded query={tokens}>
      {({ items }) => (
        <ul className="divide-y rounded-lg border empty:hidden">
          {items.map(({ id, name, createdAt, lastUsedAt }) => (
            <li key={id} className="flex items-center gap-3 px-3 py-2">
              <div className="min-w-0 flex-1">
                <p className="truncate font-medium">{name}</p>
                <p className="text-xs text-muted">
                  Created <Time at={createdAt} />,{' '}
                  {lastUsedAt ? (
                    <>
                      last used <Time at={lastUsedAt} />
                    </>
                  ) : (
                    'never used'
                  )}
                </p>
              </div>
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
  const create = useMutation({
    meta: showsOwnError,
    mutationFn: (name: string) => read(api.tokens.$post({ json: { name } })),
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
          className="flex items-start gap-2"
          onSubmit={(value, form) =>
            create.mutate(value('name'), { onSuccess: () => form.reset() })
          }
        >
          <Field
            label="Token name"
            error={fieldError(create.error, 'name') ?? create.error?.message}
            className="max-w-sm flex-1"
          >
            <Input name="name" required autoComplete="off" placeholder="Deploy script" />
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
        {create.data && (
          <Notice
            tone="success"
            title="Copy this token now. It is shown only once."
            actions={<CopyButton size="sm" text={create.data.token} />}
          >
            <code className="select-all">{create.data.token}</code>
          </Notice>
        )}
        <TokenList />
      </div>
    </Card>
  )
}
