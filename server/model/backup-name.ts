export function backupName(): string {
  return `hostyard-${new Date().toISOString().replace(/[-:]|\.\d+/g, '')}.tar.gz`
}
