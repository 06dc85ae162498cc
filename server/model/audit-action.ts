/** For the actions whose names don't read well as they are. */
const WORDS: Record<string, string | undefined> = {
  putVhostText: 'edit site as text',
  updateMain: 'change server settings',
  setHttps: 'set HTTPS',
}

export function actionInWords(action: string): string {
  const spaced = action.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)
  return WORDS[action] ?? spaced.replace('vhost', 'site')
}
