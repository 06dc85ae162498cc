import type { Command } from 'commander'
import type { UrlRequest } from '../../model/trace.ts'
import { pairs } from '../options.ts'

export interface RequestFlags {
  ip?: string
  host: boolean
  client?: string
  method?: string
  sni?: string
  clientCertificate?: boolean
  header?: Record<string, string>
}

export function addRequestFlags(command: Command): Command {
  return command
    .option('--ip <ip>', "the server's IP that the request arrives on")
    .option('--no-host', 'send HTTP/1.0 with no Host')
    .option('--client <ip>', "the client's IP")
    .option('--sni <name>', "the name in the TLS handshake, if not the URL's")
    .option('--client-certificate', 'the client shows a trusted certificate')
    .option('-X, --method <method>', 'the method, if not GET')
    .option('-H, --header <name:value>', 'a header; may be repeated', pairs(':'))
}

export function urlRequest(url: string, flags: RequestFlags): UrlRequest {
  const { ip, client, method, header, sni, clientCertificate } = flags
  return { url, ip, client, method, sni, clientCertificate, headers: header, noHost: !flags.host }
}
