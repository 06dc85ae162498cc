import { flag, NOT_HTACCESS, type Definition } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import { setting } from '../settings.ts'

export type Interpolated = (exchange: Exchange) => string

const interpolates = setting(false)

/** Reads the arguments of a directive, whose `interpolate` keyword has `${NAME}` filled in. */
export function interpolator(keyword: boolean): (text: string) => Interpolated {
  return (text) => (exchange) =>
    keyword && exchange.settings.get(interpolates)
      ? text.replace(/\$\{([^}]*)\}/g, (_, name: string) => exchange.env(name) ?? '')
      : text
}

export const interpolateDirective: Definition = {
  name: 'ProxyPassInterpolateEnv',
  ...NOT_HTACCESS,
  help: 'Fills in ${NAME} from the environment, in proxy directives marked interpolate.',
  ...flag(interpolates),
}
