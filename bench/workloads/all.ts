import { api } from './api.ts'
import { changes } from './changes.ts'
import { neighbours } from './neighbours.ts'
import { scales } from './scale.ts'
import { soak } from './soak.ts'
import { throughputs } from './throughput.ts'
import { transfers } from './transfers.ts'

export const workloads = [
  ...throughputs,
  ...changes,
  api,
  transfers,
  ...neighbours,
  ...scales,
  soak,
]
