import type { Matrix, MatrixQuery } from '../model/matrix.ts'
import type { RoutingTable } from '../routing/table.ts'
import type { Surroundings } from './surroundings.ts'
export function routingMatrix(
  table: RoutingTable,
  query: MatrixQuery,
  around: Surroundings,
): Matrix {
  throw new Error('Not written yet.')
}
