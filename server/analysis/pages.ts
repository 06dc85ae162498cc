import { escapeHtml } from '../directives/url.ts'

export const GENERATOR_MARK = '<meta name="generator" content="Hostyard">'

function page(title: string, body: string[]): string {
  return [
    '<!doctype html>',
    '<html lang="en">',
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width">',
    GENERATOR_MARK,
    `<title>${escapeHtml(title)}</title>`,
    '<style>body { font: 1rem/1.6 system-ui; max-width: 36rem; margin: 4rem auto }</style>',
    `<h1>${escapeHtml(title)}</h1>`,
    ...body,
    '</html>',
    '',
  ].join('\n')
}

export function placeholderPage(name: string): string {
  return page(name, ['<p>This site works. Replace this <code>index.html</code> with your own.</p>'])
}

/** The page that lets a client with no `Host` choose a site. `items` is the HTML inside its list. */
export function linksPage(items: string): string {
  return page('Sites on this server', ['<ul>', items, '</ul>'])
}
