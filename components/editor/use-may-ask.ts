import { useIsMutating } from '@tanstack/react-query'

/**
 * Whether to ask the server about unsaved edits. While they are being applied, and until the
 * debounced copy has caught up, they name a version that is gone.
 */
export function useMayAsk(caughtUp: boolean): boolean {
  return useIsMutating() === 0 && caughtUp
}
