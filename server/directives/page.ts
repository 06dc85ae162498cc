import { escapeHtml } from './url.ts'

const STYLE =
  ':root{color-scheme:light dark}body{font:15px/1.5 system-ui,sans-serif;max-width:52rem;' +
  'margin:3rem auto;padding:0 1rem}h1{font-size:1.4rem;overflow-wrap:anywhere}' +
  'table{width:100%;border-collapse:collapse}th,td{padding:.35rem .5rem;text-align:left;' +
  'border-bottom:1px solid #8884}td{overflow-wrap:anywhere}td+td{white-space:nowrap}'

/** A page that the server writes itself. `title` is text, and `body` is HTML. */
export function htmlPage(title: string, body: string): string {
  const heading = escapeHtml(title)
  return (
    '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">' +
    `<meta name="viewport" content="width=device-width"><title>${heading}</title>` +
    `<style>${STYLE}</style></head>\n<body><h1>${heading}</h1>\n${body}\n</body></html>\n`
  )
}
