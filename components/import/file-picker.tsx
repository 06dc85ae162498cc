'use client'
import { useMutation } from '@tanstack/react-query'
import { Files, FolderOpen } from 'lucide-react'
import { useRef, useState } from 'react'
import { Button } from '../ui/button.tsx'
import { classNames } from '../ui/class-names.ts'
import { count } from '../ui/count.ts'
import { readUploads, type Upload } from './uploads.ts'

export function FilePicker({
  files,
  onChange,
}: {
  files: Upload[]
  onChange: (files: Upload[]) => void
}) {
  const fileInput = useRef<HTMLInputElement>(null)
  const folderInput = useRef<HTMLInputElement>(null)
  const [over, setOver] = useState(false)
  const { mutate: take } = useMutation({
    meta: { changes: [] },
    mutationFn: readUploads,
    onSuccess: (read) => onChange(read),
  })
  const onPick = ({ target }: { target: HTMLInputElement }) => {
    take([...(target.files ?? [])])
    // Otherwise choosing the same file again, after correcting it, would do nothing.
    target.value = ''
  }
  return (
    <div
      onDragOver={(event) => {
        event.preventDefault()
        setOver(true)
      }}
      onDragLeave={() => setOver(false)}
      onDrop={(event) => {
        event.preventDefault()
        setOver(false)
        take([...event.dataTransfer.files])
      }}
      className={classNames(
        'flex flex-col items-center gap-3 rounded-lg border border-dashed px-4 py-8 text-center',
        over ? 'border-accent bg-accent-soft' : 'border-line-strong',
      )}
    >
      <p role="status" className="font-medium wrap-anywhere">
        {files.length > 1
          ? count(files.length, 'file')
          : (files[0]?.path ?? 'Drop config files here')}
      </p>
      <div className="flex flex-wrap justify-center gap-2">
        <Button icon={Files} onClick={() => fileInput.current?.click()}>
          Choose files
        </Button>
        <Button icon={FolderOpen} onClick={() => folderInput.current?.click()}>
          Choose a folder
        </Button>
      </div>
      <p className="max-w-md text-xs text-balance text-muted">
        Includes are followed among these files. A browser may leave out symlinks, such as those in{' '}
        <code>sites-enabled</code>; <code>hostyard import</code> on the server follows them.
      </p>
      <input ref={fileInput} type="file" multiple hidden onChange={onPick} />
      <input ref={folderInput} type="file" hidden onChange={onPick} {...{ webkitdirectory: '' }} />
    </div>
  )
}
