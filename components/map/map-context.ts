import { createContext } from 'react'
import type { Finding } from '../../server/model/finding.ts'

interface MapState {
  /** The ids of the nodes on the traced request's path. */
  lit: Set<string>
  findings: Finding[]
  draftId?: string
}

export const MapContext = createContext<MapState>({ lit: new Set(), findings: [] })
