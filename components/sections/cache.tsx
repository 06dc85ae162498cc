'use client'
import { isNamed } from '../../server/model/directive.ts'
import { Anchor } from '../editor/anchor.tsx'
import { addAfter, directive, isOn, locate, settingOf, withSetting } from '../tree/paths.ts'
import type { Located, Tree } from '../tree/paths.ts'
import { pathOr } from '../tree/typed.ts'
import { Field } from '../ui/field.tsx'
import { Input } from '../ui/input.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { AddButton, TextCell } from './cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const ruleNames = ['CacheEnable', 'CacheDisable']

const values = {
  CacheSize: { label: 'Size limit', placeholder: '1G' },
  CacheRoot: { label: 'Cache folder', placeholder: 'The data directory' },
  CacheMaxFileSize: { label: 'Largest response, bytes', placeholder: '1000000' },
  CacheMaxExpire: { label: 'Longest lifetime, s', placeholder: '86400' },
}

const switches = {
  CacheStaleOnError: { label: 'Send a stale response when the upstream fails', usual: true },
  CacheIgnoreCacheControl: { label: "Ignore a visitor's reload", usual: false },
  CacheIgnoreQueryString: { label: 'Keep one response whatever the query', usual: false },
}

/** The settings show only where they stand at the top of the server. */
export function cacheLines(tree: Tree): Located[] {
  const settings = locate(tree, Object.keys({ ...values, ...switches }))
  return [...locate(tree, ruleNames), ...settings.filter(({ path }) => path.length === 1)]
}

function RuleControls({ directive, onChange }: ControlsProps) {
  const enables = isNamed(directive, 'CacheEnable')
  const before = directive.args.slice(0, enables ? 1 : 0)
  return (
    <TextCell
      label={enables ? 'Cache this path or URL' : 'Never cache this path or URL'}
      placeholder={enables ? '/' : '/admin'}
      required={!enables}
      tidy={pathOr(/:|^on$/i)}
      value={directive.args[before.length] ?? ''}
      onChange={(url) =>
        onChange({ ...directive, args: url || !enables ? [...before, url] : before })
      }
    />
  )
}

function Settings() {
  const { tree, setTree } = useTree()
  const pathOf = (name: string) => [tree.findLastIndex((one) => isNamed(one, name))]
  const set = (name: string, value: string) =>
    setTree(withSetting(tree, name, value ? [value] : null))
  return (
    <>
      <div className="grid gap-3 sm:grid-cols-2">
        {Object.entries(values).map(([name, { label, placeholder }]) => (
          <Anchor key={name} path={pathOf(name)}>
            <Field label={label} directive={name} compact>
              <Input
                mono
                placeholder={placeholder}
                value={settingOf(tree, name)?.[0] ?? ''}
                onChange={(event) => set(name, event.target.value)}
              />
            </Field>
          </Anchor>
        ))}
      </div>
      {Object.entries(switches).map(([name, { label, usual }]) => (
        <Anchor key={name} path={pathOf(name)}>
          <Checkbox
            directive={name}
            checked={settingOf(tree, name) ? isOn(tree, name) : usual}
            onChange={(on) => set(name, on ? 'On' : 'Off')}
          >
            {label}
          </Checkbox>
        </Anchor>
      ))}
    </>
  )
}

export function Cache() {
  const { tree, setTree } = useTree()
  const add = (name: string, ...args: string[]) =>
    setTree(addAfter(tree, ruleNames, directive(name, ...args)))
  const everything = isOn(tree, 'ProxyRequests') ? 'http://*:' : '/'
  return (
    <>
      <Rows names={ruleNames} noun="Cache rule" controls={RuleControls} />
      <div className="flex flex-wrap gap-2">
        <AddButton onClick={() => add('CacheEnable', 'disk', everything)}>
          Cache responses
        </AddButton>
        <AddButton onClick={() => add('CacheDisable', '')}>Add an exception</AddButton>
      </div>
      {cacheLines(tree).length > 0 && <Settings />}
    </>
  )
}
