import type { ReadLimit } from '../../directives/limits/read-timeout.ts'

/** The time that one stage of a request has left to arrive in. */
export class ReadClock {
  private spent = 0
  private silent = 0
  private read: number

  constructor(
    private readonly limit: ReadLimit,
    private readonly silenceLimit: number,
    /** What the connection had read before this stage. */
    private readonly readBefore: number,
  ) {
    this.read = readBefore
  }

  /** Counts time in which the server was ready to read, and says whether it has run out. */
  spend(milliseconds: number, bytesRead: number): boolean {
    this.silent = bytesRead === this.read ? this.silent + milliseconds : 0
    this.read = bytesRead
    this.spent += milliseconds
    const { first, perByte, most } = this.limit
    const earned = first + (bytesRead - this.readBefore) * perByte
    return this.spent > Math.min(earned, most) || this.silent > this.silenceLimit
  }
}
