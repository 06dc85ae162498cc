import { parentPort, workerData } from 'node:worker_threads'
import { appendNamed, type Batch } from './append-named.ts'

parentPort?.on('message', (batch: Batch) => {
  parentPort?.postMessage(appendNamed(batch, workerData as string))
})
parentPort?.postMessage('ready')
