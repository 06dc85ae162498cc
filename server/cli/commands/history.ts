import type { Command } from 'commander'
import { read, type Client } from '../../api/client.ts'
import { creditInWords } from '../../model/caller.ts'
import type { Revision } from '../../model/revision.ts'
import { parseServerName } from '../../model/host-name.ts'
import { chooseOption, showClashes } from '../clashes.ts'
import { CommandError } from '../command-error.ts'
import { withClient } from '../connect.ts'
import { addWriteFlags, jsonOption, wholeNumber, writeQuery } from '../options.ts'
import type { JsonOption, WriteFlags } from '../options.ts'
import { show, table } from '../output.ts'
import { outcomeLines } from '../print/outcome.ts'

type HistoryFlags = JsonOption & { vhost?: string; limit: number }
type Maybe = number | undefined

export function addHistoryCommands(program: Command): void {
  program
    .command('history')
    .description('list the revisions, show the diff of one, or compare two')
    .argument('[revision]', 'the revision to show', wholeNumber)
    .argument('[other]', 'the revision to compare it with', wholeNumber)
    .option('--vhost <name-or-id>', 'only what concerns this vhost')
    .option('--limit <count>', 'the most revisions to list', wholeNumber, 100)
    .addOption(jsonOption())
    .action((from: Maybe, to: Maybe, flags: HistoryFlags, command: Command) =>
      withClient(command, async (client) => {
        const vhostId = flags.vhost === undefined ? undefined : await vhostIdOf(client, flags.vhost)
        if (from === undefined) {
          const page = await read(client.revisions.$get({ query: { vhostId, limit: flags.limit } }))
          show(flags, page, () => table(page.items.map(revisionRow)))
        } else if (to === undefined) {
          const input = { param: { id: from }, query: { vhostId } }
          const revision = await read(client.revisions[':id'].$get(input))
          show(flags, revision, () => [...table([revisionRow(revision)]), revision.diff.trimEnd()])
        } else {
          const difference = await read(client.diff.$get({ query: { from, to, vhostId } }))
          show(flags, difference, () => difference.diff.trimEnd() || 'No difference.')
        }
      }),
    )

  addWriteFlags(program.command('undo'))
    .description('revert one revision alone, as a new revision that keeps later work')
    .argument('<revision>', 'the revision to revert', wholeNumber)
    .option('--vhost <name-or-id>', 'only what it did to this vhost')
    .addOption(chooseOption('mine is the undo, and theirs the later change'))
    .action(
      (id: number, flags: WriteFlags & { vhost?: string; choose?: string }, command: Command) =>
        withClient(command, async (client) => {
          const query = { ...(await revertQuery(client, flags)), choices: flags.choose }
          const undoing = read(client.revisions[':id'].undo.$post({ param: { id }, query }))
          const outcome = await undoing.catch(showClashes)
          show(flags, outcome, () => outcomeLines(outcome))
        }),
    )

  addWriteFlags(program.command('rollback'))
    .description('make the config what it was after a revision, as a new revision')
    .argument('<revision>', 'the revision to go back to', wholeNumber)
    .option('--vhost <name-or-id>', 'only this vhost')
    .action((id: number, flags: WriteFlags & { vhost?: string }, command: Command) =>
      withClient(command, async (client) => {
        const query = await revertQuery(client, flags)
        const outcome = await read(client.revisions[':id'].rollback.$post({ param: { id }, query }))
        show(flags, outcome, () => outcomeLines(outcome))
      }),
    )
}

async function revertQuery(client: Client, flags: WriteFlags & { vhost?: string }) {
  const vhostId = flags.vhost === undefined ? undefined : await vhostIdOf(client, flags.vhost)
  return { ...writeQuery(flags), vhostId }
}

function revisionRow({ id, createdAt, message, ...credit }: Revision): string[] {
  return [String(id), createdAt.replace(/\.\d+/, ''), creditInWords(credit), message]
}

/** A deleted vhost has no name any more, but its id still has a history. */
export async function vhostIdOf(
  client: Client,
  nameOrId: string,
  { anyWillDo = false } = {},
): Promise<string> {
  const { items } = await read(client.vhosts.$get({ query: { search: nameOrId, limit: 1000 } }))
  const name = nameOrId.toLowerCase()
  const labelled = items.filter(({ label }) => label.toLowerCase() === name)
  const hasName = ({ serverName, serverAliases }: (typeof items)[number]) =>
    [parseServerName(serverName ?? '').name, ...serverAliases].includes(name)
  const named = labelled.length > 0 ? labelled : items.filter(hasName)
  if (named.length > 1 && !anyWillDo) {
    const ids = named.map(({ id, addresses }) => `${id} (${addresses.join(' ')})`).join(', ')
    throw new CommandError(`Several vhosts are named ${nameOrId}. Give one's id: ${ids}.`)
  }
  const vhostId = named[0]?.id ?? nameOrId
  const { total } = await read(client.revisions.$get({ query: { vhostId, limit: 1 } }))
  if (total === 0) throw new CommandError(`No vhost has the name or id ${nameOrId}.`)
  return vhostId
}
