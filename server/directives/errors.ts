import type { DirectiveNote } from './info.ts'

/** A directive that Apache itself would refuse to start with. */
export class InvalidDirective extends Error {
  constructor(
    message: string,
    readonly kind: DirectiveNote['kind'] = 'invalid',
  ) {
    super(message)
  }
}

/** A use of a directive that Apache may accept, but that Hostyard can't honour. */
export class Unsupported extends Error {}

/** Something that went wrong with one request. It is answered with 500, and the message is logged. */
export class RequestFault extends Error {}

/**
 * Thrown by a phase that has to wait. The request is decided again once `ready` settles, and must
 * then find its result cached. This keeps every phase synchronous, and promises off the hot path.
 */
export class Pending extends Error {
  constructor(readonly ready: Promise<unknown>) {
    super('The decision has to wait.')
  }
}
