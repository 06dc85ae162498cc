import type { Command } from 'commander'
import { read } from '../../api/client.ts'
import type { Draft } from '../../model/draft.ts'
import type { Edit } from '../../model/edit.ts'
import { chooseOption, clashLines, showClashes } from '../clashes.ts'
import { CommandError } from '../command-error.ts'
import { creditInWords } from '../../model/caller.ts'
import { withClient } from '../connect.ts'
import { addWriteFlags, idParam, jsonOption, readInput, writeQuery } from '../options.ts'
import type { JsonOption, WriteFlags } from '../options.ts'
import { counted, print, show, table } from '../output.ts'
import { outcomeLines, section } from '../print/outcome.ts'

export function addDraftCommands(program: Command): void {
  const draft = program.command('draft').description('gather edits, and apply them as one revision')

  draft
    .command('create <file>')
    .description('start a draft from a JSON list of edits')
    .option('--name <name>', "the draft's name, which becomes the revision's message")
    .action(async (file: string, { name }: { name?: string }, command: Command) => {
      const json = { name, edits: await readEdits(file) }
      print(draftLines(await withClient(command, (client) => read(client.drafts.$post({ json })))))
    })

  draft
    .command('add <id> <file>')
    .description('add a JSON list of edits to a draft')
    .action(async (id: string, file: string, _: unknown, command: Command) => {
      const input = { ...idParam(id), json: { edits: await readEdits(file) } }
      await withClient(command, async (client) => {
        print(draftLines(await read(client.drafts[':id'].edits.$post(input))))
      })
    })

  draft
    .command('list')
    .description('list the drafts; with --json, their edits too')
    .addOption(jsonOption())
    .action(async (flags: JsonOption, command: Command) => {
      const { items } = await withClient(command, (client) => read(client.drafts.$get()))
      const rows = items.map(({ id, author, token, name, edits, conflicts }) => {
        const size = `${counted(edits.length, 'edit')}, ${counted(conflicts.length, 'conflict')}`
        return [id, creditInWords({ author, token }), size, name]
      })
      show(flags, { drafts: items }, () => (rows.length > 0 ? table(rows) : 'No drafts.'))
    })

  addWriteFlags(draft.command('apply <id>'))
    .description('apply a draft, or with --dry-run review it')
    .action((id: string, flags: WriteFlags, command: Command) =>
      withClient(command, async (client) => {
        const input = { ...idParam(id), query: writeQuery(flags) }
        const outcome = await read(client.drafts[':id'].apply.$post(input))
        show(flags, outcome, () => outcomeLines(outcome))
      }),
    )

  draft
    .command('rebase <id>')
    .description("settle a draft's conflicts by merging; unless you choose, it wins each clash")
    .addOption(chooseOption('mine is the draft, and theirs the stored config'))
    .action((id: string, { choose }: { choose?: string }, command: Command) =>
      withClient(command, async (client) => {
        const input = { ...idParam(id), query: { choices: choose } }
        print(draftLines(await read(client.drafts[':id'].rebase.$post(input)).catch(showClashes)))
      }),
    )

  draft
    .command('discard <id>')
    .description('discard a draft')
    .action(async (id: string, _: unknown, command: Command) => {
      await withClient(command, (client) => read(client.drafts[':id'].$delete(idParam(id))))
      print(`Discarded the draft ${id}.`)
    })
}

function draftLines({ id, edits, conflicts }: Draft): string[] {
  const messages = conflicts.flatMap(({ message, clashes }) => [
    message,
    ...clashes.flatMap(clashLines),
  ])
  return [...section('Conflicts', messages), `${counted(edits.length, 'edit')} in the draft ${id}`]
}

/** The API checks their shape. */
async function readEdits(file: string): Promise<Edit[]> {
  const text = (await readInput(file)).toString()
  try {
    return JSON.parse(text) as Edit[]
  } catch (error) {
    throw new CommandError(`${file} is not JSON: ${(error as Error).message}`)
  }
}
