'use client'
import type { Edit } from '../../server/model/edit.ts'
import { withVhostDefaults } from '../../server/model/defaults.ts'
import { vhostLabel } from '../../server/model/label.ts'
import { useVhost } from '../api/queries.ts'
import { fieldLabel } from '../editor/field-labels.ts'
import { creationOf, useDrafts } from './use-draft.ts'

const list = new Intl.ListFormat('en')
const fieldsOf = (patch: object) => list.format(Object.keys(patch).map(fieldLabel))

function Site({ id }: { id: string }) {
  const { data, isError } = useVhost(id)
  const [added] = useDrafts().data?.flatMap((draft) => creationOf(draft, id) ?? []) ?? []
  if (added) return <code>{vhostLabel(withVhostDefaults(added.vhost))}</code>
  return isError ? "a site that isn't stored" : <code>{data?.label ?? '…'}</code>
}

/** One edit as a few words. */
export function EditSummary({ edit }: { edit: Edit }) {
  switch (edit.kind) {
    case 'create':
      return (
        <>
          Add <code>{vhostLabel(withVhostDefaults(edit.vhost))}</code>
        </>
      )
    case 'update': {
      const { enabled, ...rest } = edit.patch
      const switched = enabled !== undefined && Object.keys(rest).length === 0
      if (switched)
        return (
          <>
            {enabled ? 'Enable' : 'Disable'} <Site id={edit.id} />
          </>
        )
      return (
        <>
          Change the {fieldsOf(edit.patch)} of <Site id={edit.id} />
        </>
      )
    }
    case 'delete':
      return (
        <>
          Delete <Site id={edit.id} />
        </>
      )
    case 'move':
      return (
        <>
          Move <Site id={edit.id} />{' '}
          {edit.before ? (
            <>
              before <Site id={edit.before} />
            </>
          ) : (
            'to the end'
          )}
        </>
      )
    case 'main':
      return <>Change the {fieldsOf(edit.patch)} of the main server</>
    case 'add-listener':
      return (
        <>
          Listen on <code>{edit.listener.address}</code>
        </>
      )
    case 'remove-listener':
      return (
        <>
          Stop listening on <code>{edit.address}</code>
        </>
      )
  }
}
