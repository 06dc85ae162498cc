// Apache matches, escapes and compares bytes. The engine therefore holds URLs, paths and arguments
// as strings of one character a byte, and turns them back into text only for the disk and for people.

const NON_ASCII = /[^\0-\x7f]/

export function toBytes(text: string): string {
  return NON_ASCII.test(text) ? Buffer.from(text, 'utf8').toString('latin1') : text
}

export function toText(bytes: string): string {
  return NON_ASCII.test(bytes) ? Buffer.from(bytes, 'latin1').toString('utf8') : bytes
}

export function lowerAscii(bytes: string): string {
  return bytes.replace(/[A-Z]+/g, (run) => run.toLowerCase())
}

export function upperAscii(bytes: string): string {
  return bytes.replace(/[a-z]+/g, (run) => run.toUpperCase())
}
