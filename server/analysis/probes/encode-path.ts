/** A decoded path, as a config or the disk spells it, made fit to be a request's target. */
export function encodePath(path: string): string {
  return percentEncode(path, /[^\w!$&'()*+,./:;=@~-]/gu)
}

export function percentEncode(text: string, unsafe: RegExp): string {
  return text.replace(unsafe, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  )
}
