import { createRequire } from 'node:module'

// Loaded ahead of `hostyard`, this makes it print a line for each command, flag, variable and choice.

const { Command } = createRequire(process.argv[1])('commander')

function* linesOf(command, name) {
  const args = command.registeredArguments
  yield `${name}: needs ${args.filter(({ required }) => required).length} arguments`
  yield* args.map(({ variadic }, index) => `${name}: argument ${index + 1}${variadic ? '...' : ''}`)
  for (const option of command.options) {
    const flag = `${name} ${option.long}`
    yield `${flag}: ${option.required ? 'takes a value' : 'stands alone'}`
    if (option.mandatory) yield `${name}: requires ${option.long}`
    if (option.short) yield `${flag}: also ${option.short}`
    if (option.envVar) yield `${flag}: also ${option.envVar}`
    yield* (option.argChoices ?? []).map((choice) => `${flag}: may be ${choice}`)
  }
  for (const child of command.commands) yield* linesOf(child, `${name} ${child.name()}`)
}

Command.prototype.parseAsync = async function () {
  console.log([...linesOf(this, 'hostyard')].join('\n'))
}
