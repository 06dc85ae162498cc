const MONTHS = 'jan feb mar apr may jun jul aug sep oct nov dec'.split(' ')
const TIME = String.raw`(?<hour>[01]\d|2[0-3]):(?<minute>[0-5]\d):(?<second>[0-5]\d|60)`

/** The three forms of RFC 9110, which a cache is to read in any letter case. */
const FORMS = [
  String.raw`[a-z]{3}, (?<day>\d\d) (?<month>[a-z]{3}) (?<year>\d{4}) ${TIME} gmt`,
  String.raw`[a-z]{6,9}, (?<day>\d\d)-(?<month>[a-z]{3})-(?<year>\d\d) ${TIME} gmt`,
  String.raw`[a-z]{3} (?<month>[a-z]{3}) (?<day>[ \d]\d) ${TIME} (?<year>\d{4})`,
].map((form) => new RegExp(`^${form}$`))

/** Two digits name the latest such year that is at most 50 years ahead. */
function fullYear(digits: string): number {
  if (digits.length === 4) return Number(digits)
  const latest = new Date().getUTCFullYear() + 50
  return latest - ((latest - Number(digits)) % 100)
}

/** Milliseconds since 1970, or null. `Date.parse` would also make a date of "0". */
export function parseHttpDate(text: string | undefined): number | null {
  if (text === undefined) return null
  for (const form of FORMS) {
    const { year, month = '', ...rest } = form.exec(text.toLowerCase())?.groups ?? {}
    if (year === undefined || !MONTHS.includes(month)) continue
    const [day, hour, minute, second] = [rest.day, rest.hour, rest.minute, rest.second].map(Number)
    return Date.UTC(fullYear(year), MONTHS.indexOf(month), day, hour, minute, second)
  }
  return null
}
