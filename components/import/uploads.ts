export interface Upload {
  path: string
  base64: string
}

const MAX_BYTES = 32 * 1024 * 1024

function base64Of(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader()
    reader.onload = () => resolve(String(reader.result).split('base64,')[1] ?? '')
    reader.onerror = () =>
      reject(new Error(`Can't read ${file.name}. Pick a folder with "Choose a folder".`))
    reader.readAsDataURL(file)
  })
}

/** Keeps each file's bytes, since only the server can tell their encoding. */
export async function readUploads(files: File[]): Promise<Upload[]> {
  if (files.reduce((sum, { size }) => sum + size, 0) > MAX_BYTES) {
    throw new Error('These files hold more than 32 MiB. Choose only the config files.')
  }
  return Promise.all(
    files.map(async (file) => ({
      path: file.webkitRelativePath || file.name,
      base64: await base64Of(file),
    })),
  )
}
