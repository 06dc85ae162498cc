import { RegExpParser, type AST } from '@eslint-community/regexpp'

const MAX_SAMPLES = 4
const MAX_LENGTH = 200
const FILLERS = [...'x1X-._/ ']
const parser = new RegExpParser()

/**
 * A few URL paths that a pattern is likely to match, one for each alternative. They are only
 * probes: the engine says what each of them gets.
 */
export function samplePaths(pattern: string): string[] {
  const source = pattern
    .replace(/^!|\(\?[imsx]+\)|\\[AzZ]/g, '')
    .replaceAll('(?P<', '(?<')
    .replaceAll('(?>', '(?:')
    .replaceAll('[:digit:]', '0-9')
    .replace(/\[:\w+:\]/g, 'a-z')
  try {
    return samples(parser.parsePattern(source)).map((text) => {
      if (text.startsWith('/')) return text
      return /^\.\w+$/.test(text) ? `/x${text}` : `/${text}`
    })
  } catch {
    return []
  }
}

function samples(node: AST.Pattern | AST.Alternative | AST.Element): string[] {
  switch (node.type) {
    case 'Pattern':
    case 'Group':
    case 'CapturingGroup':
      return node.alternatives.flatMap(samples).slice(0, MAX_SAMPLES)
    case 'Alternative':
      return node.elements
        .map(samples)
        .reduce(
          (heads, tails) =>
            heads
              .flatMap((head) => tails.map((tail) => (head + tail).slice(0, MAX_LENGTH)))
              .slice(0, MAX_SAMPLES),
          [''],
        )
    case 'Quantifier':
      return samples(node.element).map((text) =>
        text.repeat(Math.min(Math.max(node.min, 1), node.max, MAX_LENGTH)),
      )
    case 'Character':
      return [String.fromCodePoint(node.value)]
    case 'CharacterClass':
    case 'CharacterSet': {
      const oneCharacter = new RegExp(node.raw)
      return [[...FILLERS, ...node.raw].find((filler) => oneCharacter.test(filler)) ?? 'x']
    }
    default:
      return ['']
  }
}
