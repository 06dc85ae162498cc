'use client'
import { useFacets } from '../api/queries.ts'
import { AnchoredField } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { FolderField, TextField } from '../editor/text-fields.tsx'
import { readServing } from '../tree/serving.ts'
import { urlPath } from '../tree/typed.ts'
import { Input } from '../ui/input.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { TokenInput } from '../ui/token-input.tsx'

export function MoreSettings() {
  const { fields, set } = useEditor()
  const tags = useFacets().data?.tags.map(({ tag }) => tag)
  return (
    <>
      <div className="grid gap-4 sm:grid-cols-2">
        <AnchoredField field="tags" label="Tags">
          <TokenInput
            spaces
            suggestions={tags}
            placeholder="staging"
            values={fields.tags}
            onChange={(tags) => set({ tags })}
          />
        </AnchoredField>
        <AnchoredField field="note" label="Note">
          <Input value={fields.note} onChange={(event) => set({ note: event.target.value })} />
        </AnchoredField>
        <TextField
          field="serverPath"
          label="Path prefix"
          directive="ServerPath"
          placeholder="/shop/"
          tidy={urlPath}
          hint="Lets clients that send no Host reach this site."
        />
        {!['folder', 'php'].includes(readServing(fields.directives).kind) && (
          <FolderField hint="For what isn't redirected or passed on, such as error pages." />
        )}
      </div>
      <Checkbox checked={fields.enabled} onChange={(enabled) => set({ enabled })}>
        Enabled
      </Checkbox>
    </>
  )
}
