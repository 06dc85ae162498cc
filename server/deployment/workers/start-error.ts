/** The first workers couldn't start. The message says why. */
export class StartError extends Error {}
