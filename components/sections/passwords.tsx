'use client'
import { useId } from 'react'
import { isNamed } from '../../server/model/directive.ts'
import { AnchoredField } from '../editor/anchor.tsx'
import { addPassword, passwordNames, removePassword } from '../tree/passwords.ts'
import { childrenAt, editChildren, levelsWith, settingOf, withSetting } from '../tree/paths.ts'
import type { Path, Tree } from '../tree/paths.ts'
import { Button } from '../ui/button.tsx'
import { TidyInput } from '../ui/tidy-input.tsx'
import { PasswordUsers, usePasswordFiles } from './password-users.tsx'
import { Level } from './rows.tsx'
import { ScopeAdder } from './scope-adder.tsx'
import { useTree } from './use-tree.ts'

function PasswordLevel({ parent }: { parent: Path }) {
  const { tree, setTree } = useTree()
  const fileList = useId()
  const files = usePasswordFiles().data ?? []
  const level = childrenAt(tree, parent)
  const edit = (change: (level: Tree) => Tree) => setTree(editChildren(tree, parent, change))
  const valueOf = (name: string) => settingOf(level, name)?.[0] ?? ''
  const set = (name: string, value: string) => edit((all) => withSetting(all, name, [value]))

  function field(name: string, label: string) {
    const index = level.findLastIndex((one) => isNamed(one, name))
    return (
      <AnchoredField path={[...parent, index]} label={label} directive={name}>
        <TidyInput
          mono={name !== 'AuthName'}
          required={index >= 0}
          list={name === 'AuthUserFile' ? fileList : undefined}
          value={valueOf(name)}
          onChange={(value) => set(name, value)}
        />
      </AnchoredField>
    )
  }

  return (
    <Level parent={parent}>
      <div className="grid gap-3 sm:grid-cols-2">
        {field('AuthName', 'Name of the area')}
        {field('AuthUserFile', 'Password file')}
        {settingOf(level, 'AuthGroupFile') && field('AuthGroupFile', 'Group file')}
        {valueOf('AuthType').toLowerCase() !== 'basic' && field('AuthType', 'Kind of sign-in')}
      </div>
      <datalist id={fileList}>
        {files.map(({ path }) => (
          <option key={path} value={path} />
        ))}
      </datalist>
      <PasswordUsers path={valueOf('AuthUserFile')} onPath={(path) => set('AuthUserFile', path)} />
      <Button size="sm" variant="ghost" className="self-end" onClick={() => edit(removePassword)}>
        Stop asking for a password
      </Button>
    </Level>
  )
}

export function Passwords() {
  const { tree } = useTree()
  return (
    <>
      {levelsWith(tree, passwordNames).map((parent) => (
        <PasswordLevel key={parent.join('.')} parent={parent} />
      ))}
      <ScopeAdder label="Ask for a password" add={addPassword} />
    </>
  )
}
