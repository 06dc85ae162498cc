import { expect, it } from 'vitest'
import { previewHref } from '../shell/links.ts'
import { parseHeaders, questionHref, readQuestion, requestOf } from './question.ts'

const questionAt = (href) => readQuestion(new URL(href, 'http://dashboard.test').searchParams)

it.each([
  { ip: '::1', port: 8080, host: null, target: '/a?b=c&d' },
  { ip: '10.0.0.1', port: 80, host: '', target: '*', method: 'OPTIONS' },
  { ip: '10.0.0.1', port: 80, host: 'a.test', target: '/', headers: { Referer: 'http://b.test/' } },
])('asks for the very request that a link names: %j', (request) => {
  const question = questionAt(previewHref(request))
  expect(requestOf(question)).toEqual(request)
  expect(questionAt(questionHref(question, {}))).toEqual(question)
})

it('joins a repeated header, and refuses a line that is none', () => {
  expect(parseHeaders('Accept: a\n\nAccept: b\nX-Empty:')).toEqual({
    Accept: 'a, b',
    'X-Empty': '',
  })
  expect(parseHeaders('no colon')).toBeNull()
})
