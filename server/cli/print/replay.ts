import { describeReplay } from '../../model/replay.ts'
import type { Replay } from '../../model/traffic.ts'
import { indented } from '../output.ts'

export function replayLines(replay: Replay | null): string[] {
  if (!replay) return []
  const examples = replay.examples.map(({ requests, message }) => `${requests} × ${message}`)
  return [describeReplay(replay), ...indented(examples)]
}
