import { ConfigError, excerpt } from '../../syntax/config-error.ts'
import { DOLLAR } from '../markers.ts'

/** What `${NAME}` and `<IfDefine>` see, at one point in reading a config. */
export class Definitions {
  private readonly names = new Set<string>()
  /** By lower-case name, as Apache keeps them. */
  private readonly values = new Map([[DOLLAR.toLowerCase(), '$']])

  /** `given` acts as `Define`, so that it can stand in for Apache's `-D` too. */
  constructor(
    private readonly environment: ReadonlyMap<string, string>,
    given: Readonly<Record<string, string>>,
  ) {
    for (const [name, value] of Object.entries(given)) {
      if (/[\r\n]/.test(value)) {
        throw new ConfigError(`The value of \${${excerpt(name)}} must not hold a line break.`)
      }
      this.define(name, value)
    }
  }

  define(name: string, value: string | undefined): void {
    this.names.add(name)
    if (value !== undefined) this.values.set(name.toLowerCase(), value)
  }

  undefine(name: string): void {
    this.names.delete(name)
    this.values.delete(name.toLowerCase())
  }

  isDefined(name: string): boolean {
    return this.names.has(name)
  }

  value(name: string): string | undefined {
    return this.values.get(name.toLowerCase()) ?? this.environment.get(name)
  }
}
