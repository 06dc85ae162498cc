import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { candidateSchema } from '../../model/config-source.ts'
import { pinResultSchema, pinSchema } from '../../model/pin.ts'
import { previewRequestSchema } from '../../model/preview.ts'
import { answers, body, idParams, json, list, messageSchema, noContent, problems } from './parts.ts'

export const pinRoutes = {
  listPins: createRoute({
    method: 'get',
    path: '/pins',
    summary: 'Each pin, and whether it holds',
    responses: answers(list(pinResultSchema)),
  }),
  createPin: createRoute({
    method: 'post',
    path: '/pins',
    summary: 'Pin the answer that a request gets now',
    request: {
      body: body(z.object({ request: previewRequestSchema, name: messageSchema.optional() })),
    },
    responses: { 201: json(pinSchema), ...problems },
  }),
  testPins: createRoute({
    method: 'post',
    path: '/pins/test',
    summary: 'Run the pins against an unsaved config',
    request: { body: body(candidateSchema) },
    responses: answers(list(pinResultSchema)),
  }),
  updatePin: createRoute({
    method: 'post',
    path: '/pins/{id}/update',
    summary: 'Let a pin keep the answer that its request gets now',
    request: { params: idParams },
    responses: answers(pinSchema),
  }),
  deletePin: createRoute({
    method: 'delete',
    path: '/pins/{id}',
    summary: 'Delete a pin',
    request: { params: idParams },
    responses: noContent,
  }),
}
