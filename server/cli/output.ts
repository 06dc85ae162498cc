/** No text from a config or a request may steer the terminal. */
function harmless(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '\uFFFD')
}

export function print(lines: string | string[]): void {
  const all = [lines].flat()
  if (all.length > 0) process.stdout.write(`${harmless(all.join('\n'))}\n`)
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
  if (options.json) process.stdout.write(`${JSON.stringify(result, null, 2)}\n`)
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
