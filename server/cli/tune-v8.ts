import { setFlagsFromString } from 'node:v8'

/** For a process that may open the store. */
export function tuneV8(): void {
  // V8 would spend a third of each start on optimising Prisma's WebAssembly. This leaves that to what stays hot.
  setFlagsFromString('--wasm-tiering-budget=1000000000')
  // By default the heap may grow fourfold between collections, which a large import fills with garbage.
  setFlagsFromString('--heap-growing-percent=50')
}
