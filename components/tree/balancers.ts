import { passNames } from '../../server/directives/proxy/syntax.ts'
import { isNamed, type Directive } from '../../server/model/directive.ts'
import { parameterOf, withParameter } from '../../server/model/parameters.ts'
import { addPass } from './passes.ts'
import { directive, locate, type Located, type Tree } from './paths.ts'

const SCHEME = 'balancer://'
const URL_OF_BALANCER = /^balancer:\/\/([^/]*)/i

export const balancerName = ({ args }: Directive) => URL_OF_BALANCER.exec(args[0] ?? '')?.[1]

export function balancerSections(tree: Tree): Located[] {
  return locate(tree, ['Proxy']).filter((one) => balancerName(one.directive) !== undefined)
}

/** The directives that the form of balancers shows. */
export function balancerLines(tree: Tree): Located[] {
  return balancerSections(tree).flatMap(({ directive: { children = [] }, path }) =>
    children.flatMap((child, index) =>
      isNamed(child, 'BalancerMember', 'ProxySet')
        ? { directive: child, path: [...path, index] }
        : [],
    ),
  )
}

/** A site that passes nothing on yet passes every path to its first balancer. */
export function addBalancer(tree: Tree): Tree {
  const taken = balancerSections(tree).map((one) => balancerName(one.directive))
  let name = 'app'
  for (let count = 2; taken.includes(name); count++) name = `app${count}`
  const children = [directive('BalancerMember', ''), directive('BalancerMember', '')]
  const added = [...tree, { ...directive('Proxy', SCHEME + name), children }]
  return locate(tree, passNames).length > 0 ? added : addPass(added, '/', `${SCHEME}${name}/`)
}

/** Renames a balancer in every directive that names it. */
export function renameBalancer(tree: Tree, from: string, to: string): Tree {
  const renamed = (arg: string) =>
    arg.replace(URL_OF_BALANCER, (whole, name) => (name === from ? SCHEME + to : whole))
  return tree.map((one) => ({
    ...one,
    args: one.args.map(renamed),
    ...(one.children && { children: renameBalancer(one.children, from, to) }),
  }))
}

const isSetter = (one: Directive) => isNamed(one, 'ProxySet')

/** A parameter of the balancer whose section has these children. */
export function balancerParameter(children: Tree, name: string): string {
  return parameterOf(
    children.filter(isSetter).flatMap(({ args }) => args),
    name,
  )
}

export function withBalancerParameter(children: Tree, name: string, value: string): Tree {
  const all = children.some(isSetter) ? children : [...children, directive('ProxySet')]
  const last = all.findLast(isSetter)
  return all.flatMap((one) => {
    if (!isSetter(one)) return [one]
    const args = withParameter(one.args, name, one === last ? value : '')
    return args.length > 0 ? [{ ...one, args }] : []
  })
}
