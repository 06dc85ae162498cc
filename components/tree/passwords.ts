import { isNamed, type Directive } from '../../server/model/directive.ts'
import { groupNames, isRequirement, readRule, restrict } from './access.ts'
import { directive, locate, settingOf, withSetting, type Tree } from './paths.ts'

export const passwordNames = ['AuthType', 'AuthName', 'AuthUserFile', 'AuthGroupFile']

function needsUser(rule: Directive): boolean {
  return /^Require (not )?(valid-user|user|group)$/.test(readRule(rule).kind)
}

export function addPassword(level: Tree): Tree {
  let next = withSetting(level, 'AuthType', ['Basic'])
  next = withSetting(next, 'AuthName', settingOf(next, 'AuthName') ?? ['Restricted'])
  next = withSetting(next, 'AuthUserFile', settingOf(next, 'AuthUserFile') ?? [''])
  const asked = locate(next, ['Require']).some((rule) => needsUser(rule.directive))
  return asked ? next : restrict(next, directive('Require', 'valid-user'))
}

/** Also removes the rules that name users, which nobody could meet, and leaves the others. */
export function removePassword(level: Tree): Tree {
  const rest = level.flatMap((one) => {
    if (isNamed(one, ...passwordNames, 'AuthBasicProvider') || needsUser(one)) return []
    if (!isNamed(one, ...groupNames)) return one
    const children = removePassword(one.children ?? [])
    return children.length > 0 ? { ...one, children } : []
  })
  return rest.some(isRequirement) ? rest : withSetting(rest, 'AuthMerging', null)
}
