/** The local time's parts, from `Sun Dec 20 2026 10:05:08 GMT+0100 (…)`, whose form is standard. */
function partsOf(time: number) {
  const [weekday, month, day, year, clock, zone = ''] = new Date(time).toString().split(' ')
  return { weekday, month, day, year, clock, offset: zone.slice(3) }
}

let last = { second: NaN, text: '' }

/** `20/Dec/2026:10:05:08 +0100` */
export function accessTime(time: number): string {
  const second = Math.floor(time / 1000)
  if (second !== last.second) {
    const { day, month, year, clock, offset } = partsOf(time)
    last = { second, text: `${day}/${month}/${year}:${clock} ${offset}` }
  }
  return last.text
}

/** `Sun Dec 20 10:05:08.467000 2026` */
export function errorTime(time: number): string {
  const { weekday, month, day, clock, year } = partsOf(time)
  return `${weekday} ${month} ${day} ${clock}.${String(time % 1000).padStart(3, '0')}000 ${year}`
}
