/** One value that directives set, and the rule by which an inner scope's value joins an outer's. */
export interface Setting<T> {
  readonly index: number
  readonly initial: T
}

type Merge<T> = (outer: T, inner: T) => T

const merges: (Merge<unknown> | undefined)[] = []

/** Declares a setting. With no `merge`, the inner scope's value replaces the outer's. */
export function setting<T>(initial: T, merge?: Merge<T>): Setting<T> {
  return { index: merges.push(merge as Merge<unknown> | undefined) - 1, initial }
}

const notForVhosts: Setting<unknown>[] = []

/** Marks a setting that Apache doesn't pass from the main server to its vhosts. */
export function uninherited<T>(key: Setting<T>): Setting<T> {
  notForVhosts.push(key)
  return key
}

export function listSetting<T>(order: 'outer-first' | 'inner-first'): Setting<T[]> {
  return setting<T[]>([], (outer, inner) =>
    order === 'outer-first' ? [...outer, ...inner] : [...inner, ...outer],
  )
}

export function mapSetting<K, V>(): Setting<Map<K, V>> {
  return setting(new Map<K, V>(), (outer, inner) => new Map([...outer, ...inner]))
}

/** The settings of one scope (a server, a section or a `.htaccess` file), or of several merged. */
export class Settings {
  private values: unknown[] = []
  private mergedUnder: WeakMap<Settings, Settings> | undefined

  get<T>({ index, initial }: Setting<T>): T {
    const value = this.values[index]
    return value === undefined ? initial : (value as T)
  }

  has({ index }: Setting<unknown>): boolean {
    return this.values[index] !== undefined
  }

  set<T>({ index }: Setting<T>, value: T): void {
    this.values[index] = value
  }

  /** This scope's own value, made on first use, for the directive being compiled to change. */
  own<T>(key: Setting<T>, create: () => T): T {
    if (!this.has(key)) this.set(key, create())
    return this.get(key)
  }

  append<T>(key: Setting<T[]>, ...items: T[]): void {
    this.own(key, () => []).push(...items)
  }

  put<K, V>(key: Setting<Map<K, V>>, name: K, value: V): void {
    this.own(key, () => new Map<K, V>()).set(name, value)
  }

  /** The main server's settings, with a vhost's on top. */
  withVhost(own: Settings): Settings {
    for (const key of notForVhosts) if (this.has(key) && !own.has(key)) own.set(key, key.initial)
    return this.with(own)
  }

  /** These settings with an inner scope's on top. Each pair is merged once, not once a request. */
  with(inner: Settings): Settings {
    if (inner.values.length === 0) return this
    const known = inner.mergedUnder?.get(this)
    if (known) return known
    const merged = new Settings()
    // At its final length, since V8 would leave a growing array half as much room again.
    const more = Math.max(0, inner.values.length - this.values.length)
    merged.values = this.values.concat(new Array<unknown>(more))
    inner.values.forEach((value, index) => {
      const outer = this.values[index]
      const merge = merges[index]
      merged.values[index] = merge && outer !== undefined ? merge(outer, value) : value
    })
    ;(inner.mergedUnder ??= new WeakMap()).set(this, merged)
    return merged
  }
}
