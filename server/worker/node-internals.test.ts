import { once } from 'node:events'
import { createServer } from 'node:http'
import { connect } from 'node:net'
import { describe, expect, it, onTestFinished } from 'vitest'
import * as internals from './node-internals.ts'

const GET = 'GET / HTTP/1.1\r\nHost: a\r\n\r\n'

async function start(options = {}) {
  const server = createServer(options).listen(0, '127.0.0.1')
  await once(server, 'listening')
  onTestFinished(() => void server.close())
  /** Sends a request on a new connection, and waits for the server's event. */
  async function send(text = GET, event = 'request') {
    const client = connect(server.address().port, '127.0.0.1').on('error', () => {})
    onTestFinished(() => void client.destroy())
    let received = ''
    client.on('data', (chunk) => (received += chunk.toString('latin1'))).write(text)
    const [incoming, response] = await once(server, event)
    return { client, incoming, response, received: () => received }
  }
  return { server, send }
}

describe(`the private parts of Node ${process.version} that workers rely on`, () => {
  it('keep the head as it is sent, and say when it has left', async () => {
    const { response, received } = await (await start()).send()
    expect(internals.headOf(response)).toBe('')
    response.writeHead(201, { 'Content-Length': 2 })
    expect(internals.isHeadWritten(response)).toBe(false)
    response.end('hi')
    expect(internals.isHeadWritten(response)).toBe(true)
    await expect.poll(received).toBe(`${internals.headOf(response)}hi`)
    expect(received()).toMatch(/^HTTP\/1.1 201 Created\r\n.*\r\nDate: /s)
  })

  it('add nothing to a response that was written by hand, and go on to the next', async () => {
    const { server, send } = await start()
    const { client, incoming, response, received } = await send()
    const head = 'HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n'
    incoming.socket.write(`${head}hi`)
    internals.endAsWritten(response, head)
    await once(response, 'close')
    expect([response.headersSent, internals.headOf(response)]).toEqual([true, head])
    client.write(GET)
    const [, next] = await once(server, 'request')
    next.end('next')
    await expect.poll(received).toBe(`${head}hi${internals.headOf(next)}next`)
  })

  it("announce one response's own keep-alive timeout", async () => {
    const { response, received } = await (await start({ keepAliveTimeout: 0 })).send()
    internals.announceKeepAlive(response, 17_000)
    response.end()
    await expect.poll(received).toContain('\r\nKeep-Alive: timeout=17\r\n')
  })

  it('show how much of one large write the system has taken', async () => {
    const { client, incoming } = await (await start()).send()
    const size = 32 * 1024 * 1024
    client.removeAllListeners('data').pause()
    incoming.socket.write(Buffer.alloc(size))
    expect(internals.bytesTaken(incoming.socket)).toBeGreaterThan(0)
    expect(internals.bytesTaken(incoming.socket)).toBeLessThan(size)
    client.resume()
    await once(incoming.socket, 'drain')
    expect(internals.bytesTaken(incoming.socket)).toBe(size)
  })

  it('notice a reset before the event loop has', async () => {
    const { client, incoming } = await (await start()).send()
    expect(incoming.socket.remoteAddress).toBe('127.0.0.1')
    expect(internals.isPeerGone(incoming.socket)).toBe(false)
    client.resetAndDestroy()
    const deadline = Date.now() + 2000
    while (!internals.isPeerGone(incoming.socket) && Date.now() < deadline);
    expect(internals.isPeerGone(incoming.socket)).toBe(true)
  })

  it('answer a client that has closed its sending side', async () => {
    const { server, send } = await start()
    internals.allowHalfOpen(server)
    const { client, incoming, response, received } = await send()
    client.end()
    await once(incoming.socket, 'end')
    response.end('late')
    await expect.poll(received).toMatch(/late$/)
  })

  it('take a limit on heads for each new connection', async () => {
    const { server, send } = await start()
    const long = `GET / HTTP/1.1\r\nHost: a\r\nX: ${'x'.repeat(40_000)}\r\n\r\n`
    internals.limitHeads(server, 50_000)
    expect((await send(long)).incoming.headers.x).toHaveLength(40_000)
    internals.limitHeads(server, 30_000)
    expect((await send(long, 'clientError')).incoming.code).toBe('HPE_HEADER_OVERFLOW')
  })

  it('let a request choose whether it is an upgrade', async () => {
    class Choosy extends internals.UpgradableMessage {
      mayUpgrade() {
        return this.headers.upgrade === 'yes'
      }
    }
    const { send } = await start({ IncomingMessage: Choosy })
    const offering = (name) =>
      `GET / HTTP/1.1\r\nHost: a\r\nConnection: upgrade\r\nUpgrade: ${name}\r\n\r\n`
    const upgraded = await send(offering('yes'), 'upgrade')
    upgraded.incoming.socket.destroy()
    expect(internals.isUpgraded(upgraded.incoming)).toBe(true)
    expect(internals.isUpgraded((await send(offering('no'))).incoming)).toBe(false)
  })
})

describe('bindSocket', () => {
  it('gives a socket that accepts nothing until a server listens on it, and names a taken port', async () => {
    const probe = createServer().listen(0, '127.0.0.1')
    await once(probe, 'listening')
    const address = { ip: '127.0.0.1', port: probe.address().port }
    expect(internals.bindSocket(address)).toBe('EADDRINUSE')
    expect(internals.bindSocket({ ...address, ip: '*' })).toBe('EADDRINUSE')
    probe.close()

    const handle = internals.bindSocket(address)
    await expect(once(connect(address.port, address.ip), 'connect')).rejects.toThrow('ECONNREFUSED')
    const server = createServer().listen(handle)
    onTestFinished(() => void server.close())
    const client = connect(address.port, address.ip)
    await once(server, 'connection')
    client.destroy()
  })
})
