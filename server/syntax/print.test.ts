import { describe, expect, it } from 'vitest'
import { parseDirectives } from './parse.ts'
import { printDirectives } from './print.ts'

describe('printDirectives', () => {
  it.each([
    `WSGIDaemonProcess a display-name='%{GROUP}' python-path="/a b"`,
    'SSLRequire %{SSL_CLIENT_S_DN_O} eq "Acme"',
    String.raw`Require user DOMAIN\\kim`,
    String.raw`LogFormat "%h\t\"%r\" %b" tabbed`,
    String.raw`RewriteRule ^a\ b\\$ "c d"`,
    '<Perl>\n    $name = "a";\n    "quoted" . $name;\n</Perl>',
    '<Else>\n</Else>',
  ])('leaves %j as it is', (text) => {
    expect(printDirectives(parseDirectives(text))).toBe(`${text}\n`)
  })

  it.each([
    [{ name: 'A', args: ['C:\\www\\'] }, 'A "C:\\www\\\\"'],
    [{ name: 'RewriteRule', args: ['a', 'b\\'] }, 'RewriteRule a "b\\"'],
    [{ name: 'Require', args: ['expr', 'a\\'] }, 'Require expr "a\\"'],
    [{ name: 'A', args: [], comment: 'a\\\nB' }, '#a\\ #\n#B\nA'],
    [{ name: '#', args: [], comment: 'hostyard:off A' }, '# hostyard:off A'],
    [{ name: '/Files', args: [], children: [] }, '<_/Files>\n</_/Files>'],
  ])('lets no value join, hide or close another line: %j', (directive, text) => {
    expect(printDirectives([directive])).toBe(`${text}\n`)
  })
})
