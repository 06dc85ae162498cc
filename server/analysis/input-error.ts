/** A value that a person gave can't be used. `field` names it. */
export class InputError extends Error {
  constructor(
    readonly field: string,
    message: string,
  ) {
    super(message)
  }
}
