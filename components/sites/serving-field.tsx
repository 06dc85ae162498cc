'use client'
import { ArrowLeftRight, CornerUpRight, FileCode, Folder, Server } from 'lucide-react'
import { directiveAt } from '../../server/model/directive.ts'
import { AnchoredField } from '../editor/anchor.tsx'
import { FolderField } from '../editor/text-fields.tsx'
import { PhpFpmField, useUsualPhpFpm } from '../sections/scripts.tsx'
import { useTree } from '../sections/use-tree.ts'
import { proxyClients, withProxyClients } from '../tree/forward-proxy.ts'
import { siteHandler } from '../tree/php.ts'
import { readServing, withServingKind, withServingUrl } from '../tree/serving.ts'
import { Field } from '../ui/field.tsx'
import { Segmented } from '../ui/segmented.tsx'
import { TidyInput } from '../ui/tidy-input.tsx'
import { TokenInput } from '../ui/token-input.tsx'

const kinds = [
  { value: 'folder', label: 'Folder', icon: Folder },
  { value: 'php', label: 'PHP', icon: FileCode },
  { value: 'redirect', label: 'Redirect', icon: CornerUpRight },
  { value: 'upstream', label: 'Upstream', icon: Server },
  { value: 'proxy', label: 'Forward proxy', icon: ArrowLeftRight },
] as const

const urlFields = {
  redirect: { label: 'Redirect to', example: 'https://www.example.com/' },
  upstream: { label: 'Upstream URL', example: 'http://127.0.0.1:3000/' },
}

function Source() {
  const { tree, setTree } = useTree()
  const serving = readServing(tree)
  if ('url' in serving) {
    const { example, label } = urlFields[serving.kind]
    const name = directiveAt(tree, serving.path)?.name ?? ''
    const byPattern = /Match$|^Rewrite/i.test(name)
    return (
      <AnchoredField
        path={serving.path}
        hint={
          byPattern
            ? "$1 stands for the pattern's first group."
            : 'The requested path is added to it, so end it with a slash.'
        }
        label={label}
        directive={name}
      >
        <TidyInput
          required
          placeholder={example}
          value={serving.url}
          onChange={(url) => setTree(withServingUrl(tree, url))}
        />
      </AnchoredField>
    )
  }
  if (serving.kind !== 'proxy') {
    const handler = siteHandler(tree)
    return (
      <>
        <FolderField />
        {handler && <PhpFpmField handler={handler} />}
      </>
    )
  }
  const clients = proxyClients(tree)
  if (!clients)
    return <p className="text-muted">Who may use it is set under Forward proxy, below.</p>
  return (
    <Field
      label="Networks that may use it"
      directive="Require ip"
      hint="With none, only this machine may."
    >
      <TokenInput
        placeholder="192.168.1.0/24"
        values={clients.filter(Boolean)}
        onChange={(networks) => setTree(withProxyClients(tree, networks))}
      />
    </Field>
  )
}

export function ServingField() {
  const phpFpm = useUsualPhpFpm()
  const { tree, setTree } = useTree()
  return (
    <>
      <div className="flex flex-col gap-1.5">
        <p aria-hidden className="font-medium">
          What to serve
        </p>
        <Segmented
          label="What to serve"
          options={kinds}
          value={readServing(tree).kind}
          onChange={(kind) => setTree(withServingKind(tree, kind, phpFpm))}
        />
      </div>
      <Source />
    </>
  )
}
