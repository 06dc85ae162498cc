import type { RouteConfig, RouteConfigToTypedResponse, RouteHandler } from '@hono/zod-openapi'
import type { Env, Handler, Hono, ToSchema } from 'hono'
import { hc, type ClientRequestOptions, type ClientResponse } from 'hono/client'
import type { SuccessStatusCode } from 'hono/utils/http-status'
import type { UnionToIntersection } from 'hono/utils/types'
import type { Problem } from '../model/problem.ts'
import type { RouteName, Routes } from './routes/index.ts'

type SchemaOf<Route extends RouteConfig> =
  RouteHandler<Route, Env> extends Handler<Env, infer Path, infer Input>
    ? ToSchema<Route['method'], Path, Input, RouteConfigToTypedResponse<Route>>
    : never

type Schemas = UnionToIntersection<{ [Name in RouteName]: SchemaOf<Routes[Name]> }[RouteName]>
type Api = Hono<Env, { [Path in keyof Schemas]: Schemas[Path] }>

/**
 * The typed client, as in `read(client.vhosts[':id'].$get({ param: { id } }))`. A text body goes in
 * a call's second argument: `{ init: { body: text } }`. The caller encodes a `param`.
 */
export function createClient(origin = '', options?: ClientRequestOptions) {
  return hc<Api>(`${origin}/api/v1`, options)
}
export type Client = ReturnType<typeof createClient>

/** A refusal by the API. Its message is fit to show. */
export class ApiError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.detail)
  }
}

type Success<Response> =
  Response extends ClientResponse<infer Body, infer Status, string>
    ? Status extends SuccessStatusCode
      ? Body
      : never
    : never

/** The body of a successful response, JSON or text. Any other throws an `ApiError`. */
export async function read<Response extends ClientResponse<unknown, number, string>>(
  pending: Promise<Response>,
): Promise<Success<Response>> {
  const response = await pending
  const type = response.headers.get('content-type') ?? ''
  const text = await response.text()
  if (response.ok) return (type.includes('json') ? JSON.parse(text) : text) as Success<Response>
  if (type.includes('problem+json')) throw new ApiError(JSON.parse(text) as Problem)
  throw new ApiError({
    type: 'about:blank',
    title: response.statusText,
    status: response.status,
    code: 'internal',
    detail: `The server answered ${response.status} with no reason. Is Hostyard running?`,
  })
}
