import { anywhere } from '../definition.ts'
import type { Exchange } from '../exchange.ts'
import type { Family } from '../family.ts'
import {
  appendHeader,
  getHeader,
  listItems,
  removeHeader,
  sameName,
  setHeader,
  type HeaderList,
} from '../header-list.ts'
import { listSetting } from '../settings.ts'
import { parseHeaderRule, type HeaderRule } from './header-rule.ts'

const responseRules = listSetting<HeaderRule>('outer-first')
const requestRules = listSetting<HeaderRule>('outer-first')

function apply(rule: HeaderRule, headers: HeaderList, exchange: Exchange): void {
  const { action, name, pattern } = rule
  const value = rule.value(exchange)
  const current = getHeader(headers, name)
  if (action === 'set' || (action === 'setifempty' && current === undefined)) {
    setHeader(headers, name, value)
  } else if (action === 'append' || (action === 'merge' && !listItems(current).includes(value))) {
    appendHeader(headers, name, value)
  } else if (action === 'add') headers.push([name, value])
  else if (action === 'unset') removeHeader(headers, name)
  else if (action === 'echo') {
    for (const [sent, text = ''] of Object.entries(exchange.headersIn)) {
      if (pattern?.match(sent, exchange.visit)) headers.push([sent, text])
    }
  } else if (pattern) {
    for (const entry of headers.filter(([other]) => sameName(other, name))) {
      entry[1] = pattern.replace(entry[1], value, action === 'edit*', exchange.visit)
    }
  }
}

function holds(rule: HeaderRule, exchange: Exchange): boolean {
  const applies = rule.applies(exchange)
  const outcome = applies ? 'applies' : "is skipped: its condition doesn't hold"
  exchange.trace?.('response', applies ? 'won' : 'lost', `${rule.text} ${outcome}.`, rule.source)
  return applies
}

function changeRequest(exchange: Exchange, early: boolean): undefined {
  for (const rule of exchange.settings.get(requestRules)) {
    if (rule.early !== early || !holds(rule, exchange)) continue
    const current = exchange.header(rule.name)
    const headers: HeaderList = current === undefined ? [] : [[rule.name, current]]
    apply(rule, headers, exchange)
    const values = headers.map(([, value]) => value.replace(/[\0\r\n]/g, ' '))
    exchange.setRequestHeader(rule.name, values.length > 0 ? values.join(', ') : undefined)
  }
}

function changeResponse(exchange: Exchange, always: boolean): void {
  for (const rule of exchange.settings.get(responseRules)) {
    if (rule.always !== always || !holds(rule, exchange)) continue
    const headers = always ? exchange.alwaysHeaders : exchange.headersOut
    if (!sameName(rule.name, 'Content-Type')) apply(rule, headers, exchange)
    else {
      const own: HeaderList =
        exchange.contentType === null ? [] : [[rule.name, exchange.contentType]]
      apply(rule, own, exchange)
      exchange.contentType = own.at(-1)?.[1] ?? null
    }
  }
}

const placed = anywhere('FileInfo')
const SYNTAX = 'set|append|merge|add|unset|edit header [value] [env=name|expr=…]'

export const headers: Family = {
  module: 'mod_headers',
  directives: [
    {
      name: 'Header',
      ...placed,
      syntax: `[always] ${SYNTAX}`,
      help: 'Changes a response header. With always, on errors and redirects too.',
      args: [2, 6],
      compile(args, scope) {
        scope.settings.append(responseRules, parseHeaderRule(args, scope))
      },
    },
    {
      name: 'RequestHeader',
      ...placed,
      syntax: SYNTAX,
      help: 'Changes a request header before an upstream or script sees it.',
      args: [2, 5],
      compile(args, scope) {
        scope.settings.append(requestRules, parseHeaderRule(args, scope))
      },
    },
  ],
  arrive(exchange) {
    changeRequest(exchange, true)
  },
  fixup(exchange) {
    if (!exchange.parent) changeRequest(exchange, false)
    return undefined
  },
  respond(exchange, error) {
    changeResponse(exchange, true)
    if (!error) changeResponse(exchange, false)
  },
}
