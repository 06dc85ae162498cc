import type { VhostFields } from '../model/config.ts'
import { isImpossibleAlias, nameIn } from '../model/host-name.ts'
import type { InputFault } from '../model/problem.ts'
import { invalid } from '../model/refusal.ts'

type Typed = Partial<Pick<VhostFields, 'serverName' | 'serverAliases' | 'documentRoot'>>

function nameFault(field: keyof Typed, text: string): InputFault {
  return {
    field,
    message: `No request can have the host name ${text}. Write one name alone, such as ${nameIn(text) || 'example.com'}.`,
  }
}

/**
 * Refuses values that Apache would take, but that can only be slips. Those that are stored already
 * came from an import, and don't stand in the way of other edits.
 */
export function refuseMistyped(
  { serverName, serverAliases = [], documentRoot }: Typed,
  stored: Typed = {},
): void {
  const faults = serverAliases
    .filter((alias) => isImpossibleAlias(alias) && !stored.serverAliases?.includes(alias))
    .map((alias) => nameFault('serverAliases', alias))
  if (
    serverName &&
    serverName !== stored.serverName &&
    /[/,]/.test(serverName.replace('://', ''))
  ) {
    faults.unshift(nameFault('serverName', serverName))
  }
  if (documentRoot?.startsWith('~') && documentRoot !== stored.documentRoot) {
    faults.push({
      field: 'documentRoot',
      message: 'Only a shell knows what ~ stands for. Write the whole path.',
    })
  }
  if (faults.length > 0) throw invalid(faults)
}
