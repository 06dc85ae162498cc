import type { Command, Option } from 'commander'

const ON = /^(1|true|yes|on)$/i
const OFF = /^(0|false|no|off)$/i

export const isOn = (text: string) => ON.test(text)

/** Adds flags, each with a variable: `--log-format` gets `HOSTYARD_LOG_FORMAT`. */
export function addWithVariables(command: Command, options: readonly Option[]): Command {
  for (const option of options) {
    const name = `HOSTYARD_${option.name().toUpperCase().replaceAll('-', '_')}`
    const value = process.env[name]
    // Commander would take a switch as given whatever its variable holds.
    const isOff = value === '' || (!option.required && OFF.test(value ?? ''))
    if (isOff) Reflect.deleteProperty(process.env, name)
    command.addOption(option.env(name))
    if (option.required || option.optional) continue
    command.on(`optionEnv:${option.name()}`, () => {
      if (!isOn(value ?? '')) command.error(`error: ${name} must be true or false.`)
    })
  }
  return command
}
