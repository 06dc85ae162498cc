import { autocompletion, snippetCompletion, type Completion } from '@codemirror/autocomplete'
import { hoverTooltip } from '@codemirror/view'
import type { DirectiveInfo } from '../../server/directives/info.ts'

const supportNotes = {
  supported: '',
  ignored: 'Hostyard keeps and exports it, but it has no effect here.',
  closed: "Hostyard can't honour it, so what it covers is refused.",
}

function helpFor({ name, section, syntax, help, support }: DirectiveInfo): HTMLElement {
  const box = document.createElement('div')
  box.className = 'max-w-sm space-y-1 px-2.5 py-1.5 font-sans whitespace-normal'
  const usage = `${name} ${syntax}`.trim()
  box.appendChild(document.createElement('code')).textContent = section ? `<${usage}>` : usage
  for (const text of [help, supportNotes[support]].filter(Boolean)) {
    box.appendChild(document.createElement('p')).textContent = text
  }
  return box
}

function completionOf(info: DirectiveInfo): Completion {
  const { name, section, syntax, module, support } = info
  const shared = {
    detail: module,
    info: () => helpFor(info),
    boost: support === 'supported' ? 1 : 0,
  }
  if (!section) return { label: name, apply: `${name} `, ...shared }
  const template = `<${name}${syntax ? ' ${}' : ''}>\n\t\${}\n</${name}>`
  return snippetCompletion(template, { label: `<${name}`, ...shared })
}

/** Completes a line's first word, and explains it under the pointer. */
export function directiveHelp(catalog: readonly DirectiveInfo[]) {
  const options = catalog.map(completionOf)
  const completion = autocompletion({
    icons: false,
    override: [
      ({ state, pos, explicit }) => {
        const line = state.doc.lineAt(pos)
        const word = /^\s*(<?\w*)$/.exec(line.text.slice(0, pos - line.from))?.[1]
        if (word === undefined || (!word && !explicit)) return null
        return { from: pos - word.length, options, validFor: /^<?\w*$/ }
      },
    ],
  })
  const hover = hoverTooltip(({ state }, at) => {
    const line = state.doc.lineAt(at)
    const [start = '', word = ''] = /^\s*<?\/?(\w+)/.exec(line.text) ?? []
    const info = catalog.find(({ name }) => name.toLowerCase() === word.toLowerCase())
    const end = line.from + start.length
    if (!info || at > end) return null
    return { pos: end - word.length, end, create: () => ({ dom: helpFor(info) }) }
  })
  return [completion, hover]
}
