import { errorAt } from '../../syntax/blocks.ts'
import { ConfigError } from '../../syntax/config-error.ts'
import type { Line } from '../../syntax/lines.ts'

const MAX_BYTES = 32 * 1024 * 1024
const FREE_LINES = 100_000
const LINES_PER_WRITTEN_LINE = 200

export function checkSize(bytes: number, file: string | null): void {
  if (bytes > MAX_BYTES) throw new ConfigError('The config is larger than 32 MiB.', null, file)
}

/** Stops includes, macros and variables from multiplying a small config without end. */
export class Budget {
  private characters = MAX_BYTES
  private lines = FREE_LINES

  /** Each line that someone wrote allows for some that are generated. */
  earn(writtenLines: number): void {
    this.lines += writtenLines * LINES_PER_WRITTEN_LINE
  }

  spendLine(line: Line): void {
    if (--this.lines < 0) {
      throw errorAt(line, 'Macros or includes run away: they repeat this line without end.')
    }
    this.spend(line.text.length, line)
  }

  spend(characters: number, line: Line): void {
    this.characters -= characters
    if (this.characters < 0) {
      throw errorAt(line, 'With its includes, macros and variables, the config is over 32 MiB.')
    }
  }
}
