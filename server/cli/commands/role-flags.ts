import { InvalidArgumentError, Option } from 'commander'
import { ROLES } from '../../model/role.ts'

const UNIT_MS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 }

export function roleOption(description: string): Option {
  return new Option('--role <role>', description).choices(ROLES)
}

export function expiresOption(): Option {
  const description = 'when it stops working: a span such as 90d or 12h, or a date'
  return new Option('--expires <when>', description).argParser((text) => {
    const [, count, unit = ''] = /^(\d{1,6})([smhd])$/.exec(text) ?? []
    const date = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : NaN
    const time = count ? Date.now() + Number(count) * (UNIT_MS[unit] ?? 0) : date
    if (Number.isNaN(time)) throw new InvalidArgumentError('It must be like 90d or 2030-01-31.')
    return new Date(time).toISOString()
  })
}
