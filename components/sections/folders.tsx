'use client'
import { isNamed } from '../../server/model/directive.ts'
import { isRelative, optionState, withOption, type OptionState } from '../tree/options.ts'
import {
  childrenAt,
  directive,
  editChildren,
  levelsWith,
  sectionsAround,
  settingOf,
} from '../tree/paths.ts'
import type { Path } from '../tree/paths.ts'
import { pathOr } from '../tree/typed.ts'
import { AddButton, ListCell, SelectCell, TextCell } from './cells.tsx'
import { Level, Row, type ControlsProps } from './rows.tsx'
import { ScopeAdder } from './scope-adder.tsx'
import { useTree } from './use-tree.ts'

/** Each directive, with the button that adds it and its first arguments. */
const settings = [
  { name: 'Options', label: 'Listings and links', args: ['-Indexes'] },
  { name: 'DirectoryIndex', label: 'Index files', args: ['index.html'] },
  { name: 'FallbackResource', label: 'Fallback page', args: ['/index.html'] },
  { name: 'AllowOverride', label: '.htaccess', args: ['All'] },
]
export const folderNames = settings.map(({ name }) => name)

const options = {
  Indexes: 'List files',
  FollowSymLinks: 'Follow symlinks',
  SymLinksIfOwnerMatch: "Only the owner's links",
}

function FolderControls({ directive, onChange }: ControlsProps) {
  const { args } = directive
  const set = (next: string[]) => onChange({ ...directive, args: next })
  if (isNamed(directive, 'Options')) {
    const states = { ...(isRelative(args) && { inherit: 'As inherited' }), on: 'On', off: 'Off' }
    return Object.entries(options).map(([option, label]) => (
      <SelectCell
        key={option}
        label={label}
        className="flex-1 basis-32"
        value={optionState(args, option)}
        options={states}
        onChange={(state) => set(withOption(args, option, state as OptionState))}
      />
    ))
  }
  if (isNamed(directive, 'DirectoryIndex')) {
    return (
      <ListCell label="Index files, in the order tried" required values={args} onChange={set} />
    )
  }
  if (isNamed(directive, 'FallbackResource')) {
    return (
      <TextCell
        label="Page for paths that match no file"
        tidy={pathOr(/^disabled$/i)}
        value={args[0] ?? ''}
        onChange={(page) => set([page])}
      />
    )
  }
  const suggestions = ['All', 'None', 'AuthConfig', 'FileInfo', 'Indexes', 'Limit', 'Options']
  return (
    <ListCell
      label="What .htaccess files may set"
      required
      suggestions={suggestions}
      values={args}
      onChange={set}
    />
  )
}

function FolderLevel({ parent }: { parent: Path }) {
  const { tree, setTree, replace } = useTree()
  const level = childrenAt(tree, parent)
  const inDirectory = sectionsAround(tree, parent).some((section) => isNamed(section, 'Directory'))
  const absent = settings.filter(
    ({ name }) => !settingOf(level, name) && (name !== 'AllowOverride' || inDirectory),
  )
  return (
    <Level parent={parent}>
      {level.map((one, index) => {
        const path = [...parent, index]
        if (!isNamed(one, ...folderNames)) return null
        // Apache refuses an Options with no words, and one that inherits everything says nothing.
        const onChange = (next: typeof one) =>
          isNamed(next, 'Options') && next.args.length === 0 ? replace(path) : replace(path, next)
        return (
          <Row key={index} path={path} label={one.name}>
            <FolderControls directive={one} onChange={onChange} />
          </Row>
        )
      })}
      <div className="flex flex-wrap gap-2 empty:hidden">
        {absent.map(({ name, label, args }) => (
          <AddButton
            key={name}
            variant={parent.length > 0 ? 'ghost' : 'secondary'}
            onClick={() =>
              setTree(editChildren(tree, parent, (all) => [...all, directive(name, ...args)]))
            }
          >
            {label}
          </AddButton>
        ))}
      </div>
    </Level>
  )
}

export function Folders() {
  const { tree } = useTree()
  const sections = levelsWith(tree, folderNames).filter((parent) => parent.length > 0)
  return (
    <>
      {[[], ...sections].map((parent) => (
        <FolderLevel key={parent.join('.')} parent={parent} />
      ))}
      <ScopeAdder
        first="Directory"
        label="Add settings for one part"
        add={(level) =>
          settingOf(level, 'Options') ? level : [...level, directive('Options', '-Indexes')]
        }
      />
    </>
  )
}
