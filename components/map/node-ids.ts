/** The ids of the map's nodes. A null address is the main server's. */
export const nodeIds = {
  listener: (address: string) => `listener ${address}`,
  group: (address: string | null) => `group ${address}`,
  vhost: (address: string | null, id: string | null) => `vhost ${address} ${id}`,
  served: (vhostNode: string, index: number) => `${vhostNode} serves ${index}`,
}
