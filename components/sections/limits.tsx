'use client'
import { useState } from 'react'
import { isNamed } from '../../server/model/directive.ts'
import { AnchoredField } from '../editor/anchor.tsx'
import { useEditor } from '../editor/editor-context.ts'
import { locate, settingOf, withSetting, type Located, type Tree } from '../tree/paths.ts'
import { Input, Select } from '../ui/input.tsx'
import { useTree } from './use-tree.ts'

const SIZES = {
  LimitRequestBody: ['Largest body, bytes', '1073741824'],
  LimitRequestLine: ['Longest URL line, bytes', '8190'],
  LimitRequestFields: ['Most headers', '100'],
  LimitRequestFieldSize: ['Longest header, bytes', '8190'],
} as const

const TIMES = {
  Timeout: ['Longest silence, s', '300'],
  RequestReadTimeout: ['Time to send a request', 'header=20-40,MinRate=500'],
  KeepAliveTimeout: ['Longest idle time, s', '5'],
  MaxKeepAliveRequests: ['Requests on a connection', '0, for any number'],
} as const

const NAMES = [
  ...Object.keys({ ...SIZES, ...TIMES }),
  'KeepAlive',
  'ClientRateLimit',
  'MaxConnections',
]

/** The limits show only where they stand at the top of the server. */
export function limitLines(tree: Tree): Located[] {
  return locate(tree, NAMES).filter(({ path }) => path.length === 1)
}

function useLimit(name: string) {
  const { tree, setTree } = useTree()
  return {
    text: settingOf(tree, name)?.join(' ') ?? '',
    path: [tree.findLastIndex((one) => isNamed(one, name))],
    set: (text: string) => setTree(withSetting(tree, name, text.match(/\S+/g))),
  }
}

interface LimitProps {
  name: string
  label: string
  placeholder: string
  hint?: string
}

function Limit({ name, placeholder, ...field }: LimitProps) {
  const { text, path, set } = useLimit(name)
  // The directive keeps only words, and would drop a space as it is typed.
  const [typing, setTyping] = useState<string | null>(null)
  return (
    <AnchoredField path={path} directive={name} compact {...field}>
      <Input
        mono
        placeholder={placeholder}
        value={typing ?? text}
        onBlur={() => setTyping(null)}
        onChange={({ target }) => {
          setTyping(target.value)
          set(target.value)
        }}
      />
    </AnchoredField>
  )
}

function KeepAlive({ unset }: { unset: string }) {
  const { text, path, set } = useLimit('KeepAlive')
  const value = text && (/^on$/i.test(text) ? 'On' : 'Off')
  return (
    <AnchoredField path={path} label="Reuse connections" directive="KeepAlive" compact>
      <Select value={value} onChange={({ target }) => set(target.value)}>
        <option value="">{unset}</option>
        <option>On</option>
        <option>Off</option>
      </Select>
    </AnchoredField>
  )
}

export function Limits() {
  const isMain = useEditor().subject.kind === 'main'
  const holdsConnections = useLimit('MaxConnections').text !== ''
  return (
    <>
      <p className="text-xs text-muted">
        {isMain
          ? 'An empty field keeps the default that it shows. Sites inherit these.'
          : "An empty field takes the main server's value, or else the default that it shows. For URLs, headers and the time to send a request, the primary of an address decides for all its sites."}
      </p>
      <div className="grid gap-3 sm:grid-cols-2">
        {Object.entries({ ...SIZES, ...TIMES }).map(([name, [label, placeholder]]) => (
          <Limit key={name} name={name} label={label} placeholder={placeholder} />
        ))}
        <KeepAlive unset={isMain ? 'Default (on)' : 'As the main server'} />
        <Limit
          name="ClientRateLimit"
          label="Rate for each client"
          placeholder="Off"
          hint="Requests and seconds, such as 600 60. Past it, 429."
        />
        {(isMain || holdsConnections) && (
          <Limit name="MaxConnections" label="Connections for each worker" placeholder="10000" />
        )}
      </div>
    </>
  )
}
