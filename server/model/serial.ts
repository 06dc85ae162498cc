export type Serial = <Result>(work: () => Promise<Result>) => Promise<Result>

/** Makes a queue that runs one piece of work at a time, in the order given. */
export function serial(): Serial {
  let last: Promise<unknown> = Promise.resolve()
  return (work) => {
    const result = last.then(work)
    last = result.catch(() => undefined)
    return result
  }
}
