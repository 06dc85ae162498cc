import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { vhostFieldsSchema } from '../../model/config.ts'
import { newVhostSchema } from '../../model/edit.ts'
import { reviewSchema } from '../../model/review.ts'
import { vhostFilterSchema, vhostViewSchema } from '../../model/vhost-view.ts'
import { answers, apacheText, body, idParams, json, page, pageQuery } from './parts.ts'
import { problems, writeQuery, written } from './parts.ts'

const vhostOrReview = answers(z.union([vhostViewSchema, reviewSchema]))
const count = z.number().int()

export const vhostRoutes = {
  listVhosts: createRoute({
    method: 'get',
    path: '/vhosts',
    summary: 'One page of the vhosts, in config order',
    request: { query: pageQuery.extend(vhostFilterSchema.shape) },
    responses: answers(page(vhostViewSchema)),
  }),
  getFacets: createRoute({
    method: 'get',
    path: '/facets',
    summary: 'The addresses and tags in use, with the count of vhosts for each',
    responses: answers(
      z.object({
        addresses: z.array(z.object({ address: z.string(), count })),
        tags: z.array(z.object({ tag: z.string(), count })),
      }),
    ),
  }),
  createVhost: createRoute({
    method: 'post',
    path: '/vhosts',
    summary: 'Add a vhost, last or in front of another',
    request: {
      query: writeQuery.extend({ before: z.string().optional() }),
      body: body(newVhostSchema),
    },
    responses: { 201: json(vhostViewSchema), 200: json(reviewSchema, 'A dry run.'), ...problems },
  }),
  getVhost: createRoute({
    method: 'get',
    path: '/vhosts/{id}',
    summary: 'One vhost',
    request: { params: idParams },
    responses: answers(vhostViewSchema),
  }),
  updateVhost: createRoute({
    method: 'patch',
    path: '/vhosts/{id}',
    summary: "Change a vhost's fields",
    request: { params: idParams, query: writeQuery, body: body(vhostFieldsSchema.partial()) },
    responses: vhostOrReview,
  }),
  deleteVhost: createRoute({
    method: 'delete',
    path: '/vhosts/{id}',
    summary: 'Delete a vhost',
    request: { params: idParams, query: writeQuery },
    responses: written,
  }),
  moveVhost: createRoute({
    method: 'post',
    path: '/vhosts/{id}/move',
    summary: 'Put a vhost in front of another, or with null last',
    request: {
      params: idParams,
      query: writeQuery,
      body: body(z.object({ before: z.string().nullable() })),
    },
    responses: written,
  }),
  getVhostText: createRoute({
    method: 'get',
    path: '/vhosts/{id}/apache',
    summary: 'A vhost as Apache text',
    request: { params: idParams },
    responses: { 200: apacheText, ...problems },
  }),
  putVhostText: createRoute({
    method: 'put',
    path: '/vhosts/{id}/apache',
    summary: 'Replace a vhost from Apache text',
    request: { params: idParams, query: writeQuery, body: apacheText },
    responses: vhostOrReview,
  }),
}
