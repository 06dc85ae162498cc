import { createContext, useContext } from 'react'
import type { Place, Remark } from './remarks.ts'
import type { useUnsaved } from './use-unsaved.ts'

type EditorState = ReturnType<typeof useUnsaved> & {
  remarks: Remark[]
  /** Brings a field or directive into view and focus, in the text view if no form has it. */
  reveal: (place: Place) => void
}

export const EditorContext = createContext<EditorState | null>(null)

export function useEditor(): EditorState {
  const editor = useContext(EditorContext)
  if (!editor) throw new Error('useEditor works only inside an editor.')
  return editor
}
