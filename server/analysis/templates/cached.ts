import { line } from '../tree.ts'
import { proxiedRecipes } from './proxied.ts'
import { lane, type Recipe, type Site } from './recipe.ts'

function withCache({ directives = [], ...site }: Site): Site {
  return { ...site, directives: [...directives, line('CacheEnable', 'disk', '/')] }
}

export const cachedRecipes = proxiedRecipes
  .filter(({ id }) => id === 'reverse-proxy')
  .map((plain): Recipe => ({
    ...plain,
    id: 'caching-proxy',
    title: 'Caching proxy',
    when: 'An app is slow or busy, and its pages say how long they may be kept. Repeated requests never reach it.',
    diagram: [lane('*:{port}', ['proxy', '{app}', '{name}, unless it is cached'])],
    build: (values) => ({ sites: plain.build(values).sites.map(withCache) }),
  }))
