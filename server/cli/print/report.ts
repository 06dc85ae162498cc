import type { ImportReport, ReportEntry, ServerReport } from '../../model/import-report.ts'
import { counted, indented } from '../output.ts'
import { place } from './findings.ts'
import { section } from './outcome.ts'

/** Past this many vhosts, those in which everything works are only counted. */
const MOST_PLAIN_VHOSTS = 50

export function reportLines(report: ImportReport): string[] {
  const { dialect, dialectReason, files, missingVariables, main, vhosts } = report
  const listed =
    vhosts.length <= MOST_PLAIN_VHOSTS
      ? vhosts
      : vhosts.filter((vhost) => !vhost.enabled || remarks(vhost).length > 0)
  const unlisted = vhosts.length - listed.length
  return [
    `Read ${counted(files.length || 1, 'file')} as Apache ${dialect}. ${dialectReason}`,
    ...missingVariables.map((name) => `\${${name}} has no value. Give one: --define ${name}=VALUE`),
    ...serverLines('Main server', main),
    ...listed.flatMap((vhost) =>
      serverLines(`${vhost.label} (${place(vhost)}${vhost.enabled ? '' : ', disabled'})`, vhost),
    ),
    ...(unlisted > 0 ? ['', `Everything works in ${counted(unlisted, 'other vhost')}.`] : []),
  ]
}

function serverLines(title: string, server: ServerReport): string[] {
  const working = [...new Set(server.works.map(({ directive }) => directive))]
  const lines = [
    ...(working.length > 0 ? [`Works: ${working.join(', ')}`] : []),
    ...remarks(server),
  ]
  return ['', title, ...indented(lines.length > 0 ? lines : ['No directives.'])]
}

function remarks({ translated, noEffect, failsClosed }: ServerReport): string[] {
  return [
    ...section('Translated', entryLines(translated)),
    ...section('No effect', entryLines(noEffect)),
    ...section('Fails closed', entryLines(failsClosed)),
  ]
}

/** What is said of several lines of one file is said once. */
function entryLines(entries: ReportEntry[]): string[] {
  const groups = new Map<string, { first: ReportEntry; more: (number | null)[] }>()
  for (const entry of entries) {
    const key = JSON.stringify([entry.file, entry.directive, entry.message])
    const group = groups.get(key)
    if (group) group.more.push(entry.line)
    else groups.set(key, { first: entry, more: [] })
  }
  return [...groups.values()].map(({ first, more }) => {
    const { directive, message } = first
    const places = [place(first), ...more].filter(Boolean).join(', ')
    const subject = message.includes(directive) ? '' : directive
    return [places, subject, message].filter(Boolean).join(': ')
  })
}
