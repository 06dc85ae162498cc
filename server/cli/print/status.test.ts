import { expect, it } from 'vitest'
import { statusLines } from './status.ts'

it('explains a listener that a wider one covers', () => {
  const listeners = [{ address: '127.0.0.1:80', state: 'covered', error: null }]
  expect(statusLines({ liveRevision: 1, listeners }).at(-1)).toBe(
    'Listener 127.0.0.1:80: open, through the listener on all addresses of its port',
  )
})
