import { createContext, useContext } from 'react'
import type { Write } from './write.ts'

export const ReviewContext = createContext<((write: Write) => void) | null>(null)

/** Returns the function that opens the review dialog, through which every write goes. */
export function useReview(): (write: Write) => void {
  const review = useContext(ReviewContext)
  if (!review) throw new Error('useReview works only inside the shell.')
  return review
}
