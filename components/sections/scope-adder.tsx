'use client'
import { useRef, useState } from 'react'
import { useEditor } from '../editor/editor-context.ts'
import type { Tree } from '../tree/paths.ts'
import { editScope } from '../tree/scopes.ts'
import { scopeFor } from '../tree/typed.ts'
import { AddButton, SelectCell, TextCell } from './cells.tsx'
import { useTree } from './use-tree.ts'

const kinds = { Location: 'URL path', Directory: 'Folder', Files: 'File name' }

interface ScopeAdderProps {
  label: string
  /** Adds the new directives to those of the scope's section. */
  add: (children: Tree) => Tree
  first?: keyof typeof kinds
}

/** Asks which part of the site something applies to, and adds it there. */
export function ScopeAdder({ label, add, first = 'Location' }: ScopeAdderProps) {
  const { tree, setTree } = useTree()
  const { fields, subject } = useEditor()
  const button = useRef<HTMLButtonElement>(null)
  const [section, setSection] = useState(first)
  const [typed, setTyped] = useState('')
  const usual = { Location: '/', Directory: fields.documentRoot ?? '/', Files: '*' }[section]
  const scope = scopeFor(fields, section, typed, subject.kind === 'main')
  return (
    <div
      className="flex flex-wrap items-end gap-2"
      onKeyDown={(event) => {
        if (event.key !== 'Enter' || !(event.target instanceof HTMLInputElement)) return
        event.preventDefault()
        button.current?.click()
      }}
    >
      <SelectCell
        label="Applies to"
        value={section}
        options={kinds}
        onChange={(kind) => setSection(kind as keyof typeof kinds)}
      />
      <TextCell
        label="Which"
        required={false}
        placeholder={usual}
        value={typed}
        onChange={setTyped}
      />
      <AddButton
        ref={button}
        size="md"
        className=""
        disabled={'fault' in scope}
        onClick={() => {
          if ('fault' in scope) return
          setTree(editScope(tree, scope, add))
          setTyped('')
        }}
      >
        {label}
      </AddButton>
      {'fault' in scope && (
        <p role="alert" className="basis-full text-xs text-danger">
          {scope.fault}
        </p>
      )}
    </div>
  )
}
