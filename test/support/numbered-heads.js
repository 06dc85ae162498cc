// `startNumberedSites` loads this into workers. Each head that Node makes gets a reason phrase of its
// own, so a phrase that comes twice was sent from prepared bytes.
import { ServerResponse } from 'node:http'

const { writeHead } = ServerResponse.prototype
let heads = 0

ServerResponse.prototype.writeHead = function (...args) {
  this.statusMessage = `Head ${++heads}`
  return writeHead.apply(this, args)
}
