'use client'
import { passNames, readPass } from '../../server/directives/proxy/syntax.ts'
import { isCompanion } from '../../server/model/companion.ts'
import { isNamed, walkDirectives } from '../../server/model/directive.ts'
import { Anchor } from '../editor/anchor.tsx'
import { addPass, mirrorOf } from '../tree/passes.ts'
import { addAfter, childrenAt, directive, isInLocation, levelsWith, locate } from '../tree/paths.ts'
import {
  sectionsAround,
  settingOf,
  withArgument,
  withSetting,
  type Located,
  type Tree,
} from '../tree/paths.ts'
import { Field } from '../ui/field.tsx'
import { TidyInput } from '../ui/tidy-input.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { PassRows } from './pass-rows.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const cookieParts = { ProxyPassReverseCookiePath: 'Path', ProxyPassReverseCookieDomain: 'Domain' }
const cookieNames = Object.keys(cookieParts)
const settingNames = [
  ...['ProxyPreserveHost', 'ProxyErrorOverride', 'ProxyTimeout'],
  ...['SSLProxyEngine', 'SSLProxyVerify', 'SSLProxyCACertificateFile'],
]

export function reverseProxyLines(tree: Tree): Located[] {
  const passes = locate(tree, passNames)
  const mirrors = passes.map(({ directive, path }) => {
    const parent = path.slice(0, -1)
    return mirrorOf(childrenAt(tree, parent), readPass(directive, isInLocation(tree, parent)))
  })
  return [
    ...passes,
    ...locate(tree, ['ProxyPassReverse']).filter(({ directive }) => mirrors.includes(directive)),
    ...locate(tree, cookieNames),
    ...locate(tree, settingNames).filter(({ path }) => path.length === 1),
  ]
}

function useSetting(name: string) {
  const { tree, setTree } = useTree()
  return {
    path: [tree.findLastIndex((one) => isNamed(one, name))],
    value: settingOf(tree, name)?.[0] ?? '',
    set: (value: string) => setTree(withSetting(tree, name, value ? [value] : null)),
  }
}

function Switch({ name, on = 'On', children }: { name: string; on?: string; children: string }) {
  const { path, value, set } = useSetting(name)
  const checked = value.toLowerCase() === on.toLowerCase()
  return (
    <Anchor path={path}>
      <Checkbox directive={name} checked={checked} onChange={(now) => set(now ? on : '')}>
        {children}
      </Checkbox>
    </Anchor>
  )
}

function Value({ name, label, example }: { name: string; label: string; example: string }) {
  const { path, value, set } = useSetting(name)
  return (
    <Anchor path={path}>
      <Field label={label} directive={name} className="max-w-md">
        <TidyInput placeholder={example} value={value} onChange={set} />
      </Field>
    </Anchor>
  )
}

function CookieControls({ directive, onChange }: ControlsProps) {
  const cell = (index: number) => ({
    value: directive.args[index] ?? '',
    onChange: (value: string) => onChange(withArgument(directive, index, value)),
  })
  return (
    <>
      <SelectCell
        label="In cookies"
        value={cookieNames.find((name) => isNamed(directive, name)) ?? ''}
        options={cookieParts}
        onChange={(name) => onChange({ ...directive, name })}
      />
      <TextCell label="Replace" {...cell(0)} />
      <TextCell label="With" {...cell(1)} />
    </>
  )
}

function usesTls(tree: Tree): boolean {
  return [...walkDirectives(tree)].some(
    ({ directive }) =>
      /^SSLProxy/i.test(directive.name) ||
      (isNamed(directive, ...passNames, 'BalancerMember') &&
        directive.args.some((arg) => /^(https|wss):/i.test(arg))),
  )
}

export function ReverseProxy() {
  const { tree, setTree } = useTree()
  const inUse = reverseProxyLines(tree).length > 0
  const cookie = directive('ProxyPassReverseCookiePath', '', '')
  return (
    <>
      {levelsWith(tree, passNames)
        .filter((parent) => !sectionsAround(tree, parent).some(isCompanion))
        .map((parent) => (
          <PassRows key={parent.join('.')} parent={parent} />
        ))}
      <Rows names={cookieNames} noun="Cookie mapping" controls={CookieControls} />
      <div className="flex flex-wrap gap-2">
        <AddButton onClick={() => setTree(addPass(tree))}>Pass a path on</AddButton>
        {inUse && (
          <AddButton onClick={() => setTree(addAfter(tree, cookieNames, cookie))}>
            Map cookies
          </AddButton>
        )}
      </div>
      {inUse && (
        <div className="flex flex-col gap-2.5 border-t pt-3">
          <Switch name="ProxyPreserveHost">Send the name that the visitor asked for</Switch>
          <Switch name="ProxyErrorOverride">
            Show this site's error pages, not the upstream's
          </Switch>
          <Value name="ProxyTimeout" label="Seconds to wait for an upstream" example="300" />
          {usesTls(tree) && (
            <>
              <Switch name="SSLProxyEngine">Allow HTTPS to upstreams</Switch>
              <Switch name="SSLProxyVerify" on="none">
                Accept their certificates from any issuer
              </Switch>
              <Value
                name="SSLProxyCACertificateFile"
                label="Authorities to trust"
                example="The public ones"
              />
            </>
          )}
        </div>
      )}
    </>
  )
}
