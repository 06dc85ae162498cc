import type { Command } from 'commander'
import { addBackupCommands } from './backup.ts'
import { addCacheCommands } from './cache.ts'
import { addCertificateCommands } from './certificate.ts'
import { addCheckCommands } from './check.ts'
import { addConfigCommands } from './config.ts'
import { addDoctorCommand } from './doctor.ts'
import { addDraftCommands } from './draft.ts'
import { addExplainCommands } from './explain.ts'
import { addHistoryCommands } from './history.ts'
import { addHttpsCommands } from './https.ts'
import { addLogCommands } from './logs.ts'
import { addOversightCommands } from './oversight.ts'
import { addPinCommands } from './pin.ts'
import { addRestartCommand } from './restart.ts'
import { addServiceCommand } from './service.ts'
import { addTemplateCommands } from './template.ts'
import { addTokenCommands } from './token.ts'
import { addUpstreamCommands } from './upstream.ts'
import { addUserCommands } from './user.ts'

/** Every command but `serve` and `status`. */
export function addOtherCommands(program: Command): void {
  addRestartCommand(program)
  addServiceCommand(program)
  addConfigCommands(program)
  addCheckCommands(program)
  addDoctorCommand(program)
  addExplainCommands(program)
  addHistoryCommands(program)
  addPinCommands(program)
  addHttpsCommands(program)
  addCertificateCommands(program)
  addUpstreamCommands(program)
  addLogCommands(program)
  addCacheCommands(program)
  addDraftCommands(program)
  addTemplateCommands(program)
  addTokenCommands(program)
  addUserCommands(program)
  addOversightCommands(program)
  addBackupCommands(program)
}
