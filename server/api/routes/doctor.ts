import { createRoute } from '@hono/zod-openapi'
import { z } from 'zod'
import { doctorReportSchema } from '../../model/doctor.ts'
import { answers } from './parts.ts'

const admin = z.string().optional().describe("The dashboard's IP:port, tried if no server runs.")

export const doctorRoutes = {
  runDoctor: createRoute({
    method: 'get',
    path: '/doctor',
    summary: 'Check ports, permissions, roots, upstreams and certificates',
    request: { query: z.object({ admin }) },
    responses: answers(doctorReportSchema),
  }),
}
