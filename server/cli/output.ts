import { writeSync } from 'node:fs'
import { Socket } from 'node:net'

/** What a shell reports for a command that SIGPIPE ended. */
const READER_LEFT = 141

/** Makes the command fail if any of its output is lost, whatever else it goes on to do. */
export function failOnLostOutput(): void {
  let status: number | undefined
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (status !== undefined) return
    // A reader such as `head` may leave early, and wants no message.
    status = error.code === 'EPIPE' ? READER_LEFT : 1
    if (status === 1) warn(`hostyard: The output is incomplete (${error.message}).`)
    process.exitCode = status
  })
  process.on('exit', () => {
    if (status !== undefined) process.exitCode = status
  })
  // With nowhere left to complain, a server must still go on serving.
  process.stderr.on('error', () => {})
}

/** Writes to the standard output, and resolves with whether all of it was taken. */
export function writeOut(data: string | Buffer): Promise<boolean> {
  const { stdout } = process
  if ((stdout as unknown) instanceof Socket) {
    return new Promise((resolve) => stdout.write(data, (error) => resolve(!error)))
  }
  // To a file, Node writes once and ignores how much was taken. Only the next write gives the cause.
  try {
    const bytes = Buffer.from(data)
    for (let done = 0; done < bytes.length;) done += writeSync(stdout.fd, bytes, done)
    return Promise.resolve(true)
  } catch (error) {
    stdout.emit('error', error)
    return Promise.resolve(false)
  }
}

/** No text from a config or a request may steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '\uFFFD')
}

export function print(lines: string | string[]): void {
  const all = [lines].flat()
  if (all.length > 0) void writeOut(`${harmless(all.join('\n'))}\n`)
}

export function warn(line: string): void {
  process.stderr.write(`${harmless(line)}\n`)
}

/** Prints a result as JSON if that was asked for, and else as the lines that `describe` gives. */
export function show(
  options: { json?: boolean },
  result: unknown,
  describe: () => string | string[],
): void {
  if (options.json) void writeOut(`${JSON.stringify(result, null, 2)}\n`)
  else print(describe())
}

/** Lines up columns. */
export function table(rows: string[][]): string[] {
  const widths = rows.reduce<number[]>(
    (most, row) => row.map((cell, column) => Math.max(most[column] ?? 0, cell.length)),
    [],
  )
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths[column] ?? 0))
      .join('  ')
      .trimEnd(),
  )
}

export function indented(lines: string[]): string[] {
  return lines.map((line) => `  ${line}`)
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`
}
