'use client'
import { AnchoredField } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { NameField } from '../editor/text-fields.tsx'
import { HttpsCard } from '../https/https-card.tsx'
import { Card } from '../ui/card.tsx'
import { TokenInput } from '../ui/token-input.tsx'
import { AddressField } from './address-field.tsx'
import { ServingField } from './serving-field.tsx'

export function SiteBasics() {
  const { fields, set } = useEditor()
  return (
    <>
      <Card>
        <div className="flex flex-col gap-4">
          <div className="grid gap-4 sm:grid-cols-2">
            <NameField />
            <AnchoredField field="serverAliases" label="Other names" directive="ServerAlias">
              <TokenInput
                placeholder="*.example.com"
                values={fields.serverAliases}
                onChange={(serverAliases) => set({ serverAliases })}
              />
            </AnchoredField>
          </div>
          <ServingField />
          <AddressField />
        </div>
      </Card>
      <HttpsCard />
    </>
  )
}
