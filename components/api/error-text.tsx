import type { InputFault } from '../../server/model/problem.ts'
import { problemOf } from './client.ts'
import { faultPlace } from './fault-place.ts'

function Fault({ fault }: { fault: InputFault }) {
  const place = faultPlace(fault)
  return (
    <>
      {place && <span className="font-medium">{place}: </span>}
      {fault.message}
    </>
  )
}

/** An error's message or, for invalid input, each fault under the plain name of its field. */
export function ErrorText({ error }: { error: Error }) {
  const faults = problemOf(error)?.errors ?? []
  if (faults.length < 2) return faults[0] ? <Fault fault={faults[0]} /> : error.message
  return (
    <ul className="flex list-disc flex-col gap-1 pl-4">
      {faults.map((fault, index) => (
        <li key={index}>
          <Fault fault={fault} />
        </li>
      ))}
    </ul>
  )
}
