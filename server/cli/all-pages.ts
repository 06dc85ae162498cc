const PAGE = 1000

/** The first page of a list, with the items of all its pages. */
export async function allPages<Page extends { items: unknown[]; total: number }>(
  get: (query: { offset: string; limit: string }) => Promise<Page>,
): Promise<Page> {
  const from = (offset: number) => get({ offset: String(offset), limit: String(PAGE) })
  const whole = await from(0)
  for (let offset = PAGE; offset < whole.total; offset += PAGE) {
    whole.items.push(...(await from(offset)).items)
  }
  return whole
}
