import type { Directive } from '../../model/directive.ts'
import { reachOfTemplate, unbounded, type Place, type Reach } from '../meaning.ts'
import { isInDirectory } from '../sections/syntax.ts'

const REQUESTED_FILE = /^%\{(REQUEST|SCRIPT)_FILENAME\}(\.\w+|\/[\w-]+\.\w+)?$/

/** What a test such as `-f` reaches, given the text that it is applied to. */
export function reachOfFileTest(subject: string, place: Place): Reach[] {
  if (REQUESTED_FILE.test(subject)) {
    const why = 'tests the URL as a path from /: put %{DOCUMENT_ROOT} in front'
    return isInDirectory(place) ? [] : [unbounded(why)]
  }
  const root = /^%\{DOCUMENT_ROOT\}(?:\/|(?=%\{REQUEST_(?:URI|FILENAME)\}))/
  return reachOfTemplate(subject.replace(root, () => `${place.documentRoot ?? ''}/`))
}

/** A test in an expression and, if that is a single word, its subject. */
const TEST =
  /(?:^|[\s(!&|=]|not|and|or)-[defsxhlLF]\b(?:\s*(?:'([^']*)'|"([^"]*)"|(%\{\w+\}))(?!\s*\.))?/g

/** An expression can stand in many directives, so this looks at every argument of any. */
export function expressionPaths({ args }: Directive, place: Place): Reach[] {
  return args.flatMap((arg) => {
    if (/filesize\s*[:(]/i.test(arg)) return [unbounded('reads the size of a file')]
    const subjects = [...arg.matchAll(TEST)].map(([, ...words]) => words.join(''))
    return subjects.flatMap((subject) => reachOfFileTest(subject, place))
  })
}
