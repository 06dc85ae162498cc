'use client'
import { useId } from 'react'
import { readAlias } from '../../server/directives/alias/syntax.ts'
import { isNamed } from '../../server/model/directive.ts'
import { isPhpFpmAddress, phpFpmAddress, phpFpmHandler } from '../../server/model/php.ts'
import { USUAL_PHP_FPM } from '../../server/model/php.ts'
import { useStatus } from '../api/queries.ts'
import { addAfter, childrenAt, directive, editChildren, isOn } from '../tree/paths.ts'
import { settingOf, withArgument, withSetting, type Located } from '../tree/paths.ts'
import { FRONT_CONTROLLER, phpHandlers, scriptAliasNames, withPhp } from '../tree/php.ts'
import { urlPath } from '../tree/typed.ts'
import { Field } from '../ui/field.tsx'
import { TidyInput } from '../ui/tidy-input.tsx'
import { Checkbox } from '../ui/toggle.tsx'
import { AddButton, TextCell } from './cells.tsx'
import { Level, Row, Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

export function useUsualPhpFpm(): string {
  return useStatus().data?.phpFpm[0] ?? USUAL_PHP_FPM
}

export function PhpFpmField({ handler, compact }: { handler: Located; compact?: boolean }) {
  const { replace } = useTree()
  const found = useStatus().data?.phpFpm
  const list = useId()
  const address = phpFpmAddress(handler.directive.args[0] ?? '') ?? ''
  const origin = address.startsWith('/') ? 'Found on this machine.' : "Named in PHP-FPM's config."
  const hint = found?.includes(address)
    ? origin
    : `A socket's path, or host:port.${found?.length === 0 ? ' No running PHP-FPM was found here.' : ''}`
  const wrong = address !== '' && !isPhpFpmAddress(address)
  return (
    <Field
      label={compact ? 'Run by PHP-FPM at' : 'PHP-FPM address'}
      directive={compact ? undefined : handler.directive.name}
      hint={compact ? undefined : hint}
      error={wrong ? `Must be like ${USUAL_PHP_FPM} or 127.0.0.1:9000.` : null}
      compact={compact}
      className="flex-1"
    >
      <TidyInput
        required
        list={list}
        placeholder={USUAL_PHP_FPM}
        value={address}
        onChange={(value) => {
          // These would end the address inside the handler.
          const typed = value.replace(value.startsWith('/') ? /\|/g : /[|/]/g, '')
          replace(handler.path, withArgument(handler.directive, 0, phpFpmHandler(typed)))
        }}
      />
      <datalist id={list}>
        {found?.map((one) => (
          <option key={one} value={one} />
        ))}
      </datalist>
    </Field>
  )
}

function Handler({ handler, label }: { handler: Located; label: string }) {
  const { tree, setTree } = useTree()
  const parent = handler.path.slice(0, -1)
  const pass = (on: boolean) =>
    setTree(
      editChildren(tree, parent, (all) => withSetting(all, 'CGIPassAuth', on ? ['On'] : null)),
    )
  return (
    <Level parent={parent}>
      <Row path={handler.path} label={label}>
        <PhpFpmField handler={handler} compact />
      </Row>
      {parent.length > 0 && (
        <Checkbox
          directive="CGIPassAuth"
          checked={isOn(childrenAt(tree, parent), 'CGIPassAuth')}
          onChange={pass}
        >
          Let scripts see the Authorization header
        </Checkbox>
      )}
    </Level>
  )
}

function FrontController() {
  const { tree, setTree } = useTree()
  const { name, args } = FRONT_CONTROLLER
  return (
    <Checkbox
      directive={name}
      checked={settingOf(tree, name)?.[0] === args[0]}
      onChange={(on) => setTree(withSetting(tree, name, on ? args : null))}
    >
      Send every path that is no file to index.php
    </Checkbox>
  )
}

function ScriptAliasControls({ directive, onChange }: ControlsProps) {
  const target = readAlias(directive.args).from === null ? 0 : 1
  const cell = (index: number) => ({
    value: directive.args[index] ?? '',
    onChange: (value: string) => onChange(withArgument(directive, index, value)),
  })
  const pattern = isNamed(directive, 'ScriptAliasMatch')
  const label = pattern ? 'Pattern' : 'URL path'
  return (
    <>
      {target > 0 && (
        <TextCell
          label={label}
          placeholder="/cgi-bin/"
          tidy={pattern ? undefined : urlPath}
          {...cell(0)}
        />
      )}
      <TextCell label="Folder of CGI scripts" placeholder="/usr/lib/cgi-bin/" {...cell(target)} />
    </>
  )
}

export function Scripts() {
  const { tree, setTree } = useTree()
  const usual = useUsualPhpFpm()
  const handlers = phpHandlers(tree)
  const addFolder = () =>
    setTree(addAfter(tree, scriptAliasNames, directive('ScriptAlias', '', '')))
  return (
    <>
      {handlers.map((handler, index) => (
        <Handler key={index} handler={handler} label={`PHP handler ${index + 1}`} />
      ))}
      {handlers.length > 0 && <FrontController />}
      <Rows names={scriptAliasNames} noun="CGI folder" ordered controls={ScriptAliasControls} />
      <div className="flex flex-wrap gap-2">
        {handlers.length === 0 && (
          <AddButton onClick={() => setTree(withPhp(tree, usual))}>Run PHP files</AddButton>
        )}
        <AddButton onClick={addFolder}>Add a CGI folder</AddButton>
      </div>
    </>
  )
}
