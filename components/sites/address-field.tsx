'use client'
import { ChevronDown, Plus, X } from 'lucide-react'
import { bracketed, splitHostPort } from '../../server/model/address.ts'
import { useStatus } from '../api/queries.ts'
import { AnchoredField } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { Button, IconButton } from '../ui/button.tsx'
import { Input } from '../ui/input.tsx'
import { Menu, MenuItem } from '../ui/menu.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { DefaultSiteField } from './default-site-field.tsx'

/** Offers the listeners, and each of this machine's IPs with the port that is typed. */
function AddressMenu({ address, onPick }: { address: string; onPick: (address: string) => void }) {
  const { listeners = [], addresses = [] } = useStatus().data ?? {}
  const port = splitHostPort(address).port || splitHostPort(listeners[0]?.address ?? '').port || 80
  const offers = new Map([
    [`*:${port}`, 'Any address'],
    ...addresses.map((ip) => [`${bracketed(ip)}:${port}`, 'This machine'] as const),
    ...listeners.map((listener) => [listener.address, 'Listener'] as const),
    ['*:*', 'Whatever no other site takes'],
  ])
  return (
    <Menu trigger={<Button icon={ChevronDown}>Choose</Button>}>
      {[...offers].map(([offer, description]) => (
        <MenuItem key={offer} onSelect={() => onPick(offer)}>
          <code className="flex-1">{offer}</code>
          <span className="pl-4 text-xs text-muted">{description}</span>
        </MenuItem>
      ))}
    </Menu>
  )
}

export function AddressField() {
  const { fields, set, missing, listen, update } = useEditor()
  const { addresses } = fields
  const change = (index: number, address: string) =>
    set({ addresses: addresses.with(index, address) })
  return (
    <div className="flex flex-col gap-2">
      <AnchoredField field="addresses" label="Address" directive="<VirtualHost>">
        {addresses.map((address, index) => (
          <div key={index} className="flex items-center gap-2">
            <Input
              mono
              required
              placeholder="*:80"
              {...(index > 0 && {
                id: undefined,
                'aria-label': `Address ${index + 1}`,
                autoFocus: !address,
              })}
              value={address}
              onChange={(event) => change(index, event.target.value)}
            />
            <AddressMenu address={address} onPick={(picked) => change(index, picked)} />
            {addresses.length > 1 && (
              <IconButton
                icon={X}
                label={`Remove address ${index + 1}`}
                onClick={() => set({ addresses: addresses.toSpliced(index, 1) })}
              />
            )}
          </div>
        ))}
        {missing.length > 0 && (
          <Checkbox
            checked={listen}
            onChange={(listen) => update(() => ({ listen }))}
            className="rounded-md border border-warning/25 bg-warning-soft px-2.5 py-1.5 wrap-anywhere"
          >
            Nothing listens on <code>{missing.join(', ')}</code>. Add{' '}
            {missing.length > 1 ? 'the listeners' : 'the listener'} too.
          </Checkbox>
        )}
      </AnchoredField>
      <DefaultSiteField />
      <Button
        size="sm"
        variant="ghost"
        icon={Plus}
        className="-ml-2 self-start"
        onClick={() => set({ addresses: [...addresses, ''] })}
      >
        Add an address
      </Button>
    </div>
  )
}
