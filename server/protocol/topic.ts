/**
 * One kind of message between the control process and its workers, besides the config. What is
 * sent must survive JSON.
 */
export interface Topic<Sent, Reply = void> {
  readonly name: string
  /** Never set. It only carries the types. */
  readonly types?: (sent: Sent) => Reply
}
