/** The data directory can't be used. The message says why, and what to do. */
export class StoreError extends Error {}
