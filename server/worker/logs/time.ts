const DAY_MS = 86_400_000

const padded = (value: number, width = 2, fill = '0') => String(value).padStart(width, fill)
const named = (options: Intl.DateTimeFormatOptions) => (date: Date) =>
  date.toLocaleString('en', options)
/** A word of `Sun Dec 20 2026 10:05:08 GMT+0100 (…)`, whose form is standard. */
const word = (date: Date, index: number) => date.toString().split(' ')[index] ?? ''

function dayOfYear(date: Date): number {
  const year = date.getFullYear()
  return (Date.UTC(year, date.getMonth(), date.getDate()) - Date.UTC(year, 0, 0)) / DAY_MS
}

const CONVERSIONS: Record<string, string | ((date: Date) => string) | undefined> = {
  a: (date) => word(date, 0),
  A: named({ weekday: 'long' }),
  b: (date) => word(date, 1),
  B: named({ month: 'long' }),
  c: '%a %b %e %T %Y',
  d: (date) => padded(date.getDate()),
  D: '%m/%d/%y',
  e: (date) => padded(date.getDate(), 2, ' '),
  F: '%Y-%m-%d',
  h: '%b',
  H: (date) => padded(date.getHours()),
  I: (date) => padded(date.getHours() % 12 || 12),
  j: (date) => padded(dayOfYear(date), 3),
  m: (date) => padded(date.getMonth() + 1),
  M: (date) => padded(date.getMinutes()),
  p: (date) => (date.getHours() < 12 ? 'AM' : 'PM'),
  r: '%I:%M:%S %p',
  R: '%H:%M',
  s: (date) => String(Math.floor(date.getTime() / 1000)),
  S: (date) => padded(date.getSeconds()),
  T: '%H:%M:%S',
  u: (date) => String(date.getDay() || 7),
  w: (date) => String(date.getDay()),
  x: '%D',
  X: '%T',
  y: (date) => padded(date.getFullYear() % 100),
  Y: (date) => String(date.getFullYear()),
  z: (date) => word(date, 5).slice(3),
  Z: (date) => named({ timeZoneName: 'short' })(date).replace(/.* /, ''),
  '%': () => '%',
}

function strftime(format: string, date: Date): string {
  return format.replace(/%(.)/g, (whole, letter: string) => {
    const conversion = CONVERSIONS[letter] ?? (() => whole)
    return typeof conversion === 'string' ? strftime(conversion, date) : conversion(date)
  })
}

/** Writes local times by a `strftime` format, working each second out once. */
function clock(format: string): (time: number) => string {
  let second = NaN
  let text = ''
  return (time) => {
    if (Math.floor(time / 1000) !== second) {
      second = Math.floor(time / 1000)
      text = strftime(format, new Date(time))
    }
    return text
  }
}

const COUNTS: Record<string, ((time: number) => string) | undefined> = {
  sec: (time) => String(Math.floor(time / 1000)),
  msec: (time) => String(Math.floor(time)),
  usec: (time) => String(Math.floor(time * 1000)),
  msec_frac: (time) => padded(Math.floor(time % 1000), 3),
  usec_frac: (time) => padded(Math.floor((time % 1000) * 1000), 6),
}

/** Writes times as `%{format}t` does. */
export function timeWriter(format: string): (time: number) => string {
  if (format === '') return clock('[%d/%b/%Y:%T %z]')
  return (Object.hasOwn(COUNTS, format) ? COUNTS[format] : undefined) ?? clock(format)
}

/** Writes times such as `Sun Dec 20 10:05:08.467000 2026`. */
export function errorTimeWriter(): (time: number) => string {
  const [dayAndClock, year] = [clock('%a %b %d %T'), clock('%Y')]
  return (time) => `${dayAndClock(time)}.${padded(time % 1000, 3)}000 ${year(time)}`
}
