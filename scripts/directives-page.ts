import { writeFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { directiveCatalog } from '../server/directives/catalog.ts'
import type { DirectiveInfo, Support } from '../server/directives/info.ts'

export const DIRECTIVES_PAGE = fileURLToPath(new URL('../docs/directives.md', import.meta.url))

const INTRODUCTION = `# Directives

\`npm run docs\` writes this page from the definitions in \`server/directives/\`.

A directive that is not listed is kept and exported, and has no effect. If it looks as if it guards
access or runs scripts, what it covers answers 403. In a \`.htaccess\` file it gives 500, even if Apache knows it.
`

const cell = (text: string) => text.replaceAll('|', '\\|').replaceAll('*', '\\*')
const code = (text: string) => `\`${text.replaceAll('|', '\\|')}\``
const withSupport = (wanted: Support) =>
  directiveCatalog.filter(({ support }) => support === wanted)

function supportedRow({ name, section, syntax, module, contexts, help }: DirectiveInfo): string {
  const usage = `${name} ${syntax}`.trim()
  return `| ${code(section ? `<${usage}>` : usage)} | ${module} | ${contexts.join(', ')} | ${cell(help)} |`
}

function groupedRows(directives: DirectiveInfo[]): string[] {
  const notes = [...new Set(directives.map(({ help }) => help))]
  return notes.map((note) => {
    const names = directives.filter(({ help }) => help === note).map(({ name }) => code(name))
    return `| ${names.join(', ')} | ${cell(note)} |`
  })
}

export function directivesPage(): string {
  return [
    INTRODUCTION,
    '## Supported\n',
    '| Directive | Module | Stands in | Does |\n| --- | --- | --- | --- |',
    ...withSupport('supported').map(supportedRow),
    '\n## Failing closed\n',
    "These guard access or run scripts, and Hostyard can't honour them. What they cover answers 403 or 503.\n",
    '| Directives | Note |\n| --- | --- |',
    ...groupedRows(withSupport('closed')),
    '\n## Kept, with no effect\n',
    '| Directives | Note |\n| --- | --- |',
    ...groupedRows(withSupport('ignored')),
    '',
  ].join('\n')
}

if (process.argv[1] === fileURLToPath(import.meta.url))
  writeFileSync(DIRECTIVES_PAGE, directivesPage())
