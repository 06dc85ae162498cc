/** Response headers in order. A name may repeat, and its letter case doesn't matter. */
export type HeaderList = [name: string, value: string][]

export function sameName(a: string, b: string): boolean {
  return a.length === b.length && (a === b || a.toLowerCase() === b.toLowerCase())
}

export function getHeader(headers: Readonly<HeaderList>, name: string): string | undefined {
  return headers.find(([other]) => sameName(other, name))?.[1]
}

export function removeHeader(headers: HeaderList, name: string): void {
  for (let index = headers.length - 1; index >= 0; index--) {
    if (sameName(headers[index]?.[0] ?? '', name)) headers.splice(index, 1)
  }
}

export function setHeader(headers: HeaderList, name: string, value: string): void {
  removeHeader(headers, name)
  headers.push([name, value])
}

/** Adds to the comma-separated value of the first header of this name. */
export function appendHeader(headers: HeaderList, name: string, value: string): void {
  const entry = headers.find(([other]) => sameName(other, name))
  if (entry) entry[1] += `, ${value}`
  else headers.push([name, value])
}

export function listItems(value: string | undefined): string[] {
  return (value?.match(/(?:"[^"]*"|[^,])+/g) ?? []).map((item) => item.trim()).filter(Boolean)
}
