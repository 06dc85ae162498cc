import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { authorityChoiceSchema, authorityStatusSchema } from '../../model/certificate-authority.ts'
import {
  certificatePatchSchema,
  certificateSchema,
  certificatePlanSchema,
  newCertificateSchema,
  uploadSchema,
} from '../../model/certificate.ts'
import { answers, body, flag, idParams, json, list, noContent, problems } from './parts.ts'

const renewQuery = z.object({
  newKey: z.stringbool().optional().describe('Replace its key too.'),
})

export const forceQuery = z.object({
  force: flag.describe('Go ahead although the certificate would stop covering a site.'),
})

const listQuery = z.object({ planned: flag.describe('List the planned ones too.') })

export const certificateRoutes = {
  listCertificates: createRoute({
    method: 'get',
    path: '/certificates',
    summary: 'The managed certificates, and those that vhosts name by file',
    request: { query: listQuery },
    responses: answers(list(certificateSchema)),
  }),
  addCertificate: createRoute({
    method: 'post',
    path: '/certificates',
    summary: 'Order, issue or upload a certificate. Its files can be served at once',
    request: { body: body(newCertificateSchema) },
    responses: { 201: json(certificateSchema), ...problems },
  }),
  planCertificate: createRoute({
    method: 'post',
    path: '/certificate-plans',
    summary: 'Reserve the files of a certificate that is made when a revision first names them',
    request: { body: body(certificatePlanSchema) },
    responses: answers(certificateSchema),
  }),
  getCertificate: createRoute({
    method: 'get',
    path: '/certificates/{id}',
    summary: 'One managed certificate',
    request: { params: idParams },
    responses: answers(certificateSchema),
  }),
  changeCertificate: createRoute({
    method: 'patch',
    path: '/certificates/{id}',
    summary: "Change a certificate's names, or how it gets them",
    request: { params: idParams, query: forceQuery, body: body(certificatePatchSchema) },
    responses: answers(certificateSchema),
  }),
  replaceCertificate: createRoute({
    method: 'put',
    path: '/certificates/{id}',
    summary: 'Replace an uploaded certificate, keeping the paths of its files',
    request: { params: idParams, query: forceQuery, body: body(uploadSchema) },
    responses: answers(certificateSchema),
  }),
  renewCertificate: createRoute({
    method: 'post',
    path: '/certificates/{id}/renew',
    summary: 'Renew now. An ACME certificate is pending until its order ends',
    request: { params: idParams, query: renewQuery },
    responses: answers(certificateSchema),
  }),
  deleteCertificate: createRoute({
    method: 'delete',
    path: '/certificates/{id}',
    summary: 'Delete a certificate that no site uses, and its key',
    request: { params: idParams },
    responses: noContent,
  }),
  getAuthority: createRoute({
    method: 'get',
    path: '/certificate-authority',
    summary: 'The chosen ACME authority',
    responses: answers(authorityStatusSchema),
  }),
  chooseAuthority: createRoute({
    method: 'put',
    path: '/certificate-authority',
    summary: "Accept an ACME authority's terms, and open an account there",
    request: { body: body(authorityChoiceSchema) },
    responses: answers(authorityStatusSchema),
  }),
  forgetAuthority: createRoute({
    method: 'delete',
    path: '/certificate-authority',
    summary: 'Forget the account, and order nothing more',
    responses: noContent,
  }),
  getLocalRoot: createRoute({
    method: 'get',
    path: '/local-authority/root',
    summary: "The local authority's root, for a device to trust",
    responses: {
      200: { description: 'PEM.', content: { 'text/plain': { schema: z.string() } } },
      ...problems,
    },
  }),
}
