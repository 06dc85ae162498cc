'use client'
import { useId } from 'react'
import { STOCK_FORMATS } from '../../server/directives/logs/format.ts'
import { isNamed } from '../../server/model/directive.ts'
import { addAfter, directive, locate, settingOf, withArgument } from '../tree/paths.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { Rows, type ControlsProps } from './rows.tsx'
import { useTree } from './use-tree.ts'

const accessNames = ['CustomLog', 'GlobalLog', 'TransferLog']
export const logNames = [...accessNames, 'LogFormat', 'ErrorLog', 'LogLevel']

const levels = {
  crit: 'Nothing about requests',
  warn: 'Refusals and failures',
  info: 'Missing files too',
}

/** An argument that may be left out, and that is the last. */
function OptionalCell(props: ControlsProps & { at: number; label: string; placeholder: string }) {
  const { directive, onChange, at, ...cell } = props
  const change = (value: string) =>
    value ? withArgument(directive, at, value) : { ...directive, args: directive.args.slice(0, at) }
  return (
    <TextCell
      {...cell}
      required={false}
      value={directive.args[at] ?? ''}
      onChange={(value) => onChange(change(value))}
    />
  )
}

function ArgumentCell(
  props: ControlsProps & { at: number; label: string; placeholder: string; list?: string },
) {
  const { directive, onChange, at, ...cell } = props
  return (
    <TextCell
      {...cell}
      className={at === 0 ? 'flex-2 basis-56' : undefined}
      value={directive.args[at] ?? ''}
      onChange={(value) => onChange(withArgument(directive, at, value))}
    />
  )
}

function AccessLogControls(props: ControlsProps) {
  const list = useId()
  const own = locate(useTree().tree, ['LogFormat']).flatMap(
    ({ directive }) => directive.args[1] ?? [],
  )
  return (
    <>
      <ArgumentCell
        {...props}
        at={0}
        label="Log requests to"
        placeholder="/var/log/site/access.log"
      />
      {!isNamed(props.directive, 'TransferLog') && (
        <>
          <ArgumentCell {...props} at={1} label="Format" placeholder="combined" list={list} />
          <OptionalCell {...props} at={2} label="Only if" placeholder="env=!quiet" />
          <datalist id={list}>
            {[...new Set([...own, ...STOCK_FORMATS.keys()])].map((name) => (
              <option key={name} value={name} />
            ))}
          </datalist>
        </>
      )}
    </>
  )
}

function FormatControls(props: ControlsProps) {
  return (
    <>
      <ArgumentCell {...props} at={0} label="Format string" placeholder='%h %t "%r" %>s %D' />
      <OptionalCell {...props} at={1} label="Nickname" placeholder="timed" />
    </>
  )
}

function ErrorLogControls(props: ControlsProps) {
  return (
    <ArgumentCell {...props} at={0} label="Log errors to" placeholder="/var/log/site/error.log" />
  )
}

function LevelControls({ directive, onChange }: ControlsProps) {
  return (
    <SelectCell
      label="The error log takes"
      value={directive.args.join(' ')}
      options={levels}
      onChange={(value) => onChange({ ...directive, args: value.split(' ') })}
    />
  )
}

export function Logs() {
  const { tree, setTree } = useTree()
  const adder = (label: string, name: string, ...args: string[]) => (
    <AddButton onClick={() => setTree(addAfter(tree, logNames, directive(name, ...args)))}>
      {label}
    </AddButton>
  )
  return (
    <>
      <p className="text-muted">
        With no file here or in the main server, Hostyard writes and rotates its own in the data
        directory. A file that you name is yours to rotate.
      </p>
      <Rows names={accessNames} noun="Access log" controls={AccessLogControls} />
      <Rows names={['LogFormat']} noun="Log format" controls={FormatControls} />
      <Rows names={['ErrorLog']} noun="Error log" controls={ErrorLogControls} />
      <Rows names={['LogLevel']} noun="Log level" controls={LevelControls} />
      <div className="flex flex-wrap gap-2">
        {adder('Add an access log', 'CustomLog', '', 'combined')}
        {adder('Add a format', 'LogFormat', '')}
        {!settingOf(tree, 'ErrorLog') && adder('Add an error log', 'ErrorLog', '')}
        {!settingOf(tree, 'LogLevel') && adder('Set the level', 'LogLevel', 'warn')}
      </div>
    </>
  )
}
