import { InvalidArgumentError, type Command } from 'commander'
import { USUAL_CGI_LIMITS } from '../../directives/scripts/script.ts'
import type { CgiLimits } from '../../directives/environment.ts'

export interface CgiFlags {
  allowCgi?: boolean
  cgiLimit: number
  cgiTimeout: number
  cgiUser?: CgiLimits['user']
}

const DAY = 86_400

function upTo(most: number): (text: string) => number {
  return (text) => {
    if (/^[1-9]\d*$/.test(text) && Number(text) <= most) return Number(text)
    throw new InvalidArgumentError(`It must be a whole number from 1 to ${most}.`)
  }
}

export function addCgiFlags(command: Command): Command {
  const { concurrency, time } = USUAL_CGI_LIMITS
  return command
    .option('--allow-cgi', 'run the CGI scripts that the config names')
    .option('--cgi-limit <count>', 'CGI scripts at once in each worker', upTo(10_000), concurrency)
    .option('--cgi-timeout <seconds>', 'the longest a CGI script may run', upTo(DAY), time / 1000)
}

export function cgiLimitsOf(flags: CgiFlags): CgiLimits | null {
  if (!flags.allowCgi) return null
  return { concurrency: flags.cgiLimit, time: flags.cgiTimeout * 1000, user: flags.cgiUser ?? null }
}
