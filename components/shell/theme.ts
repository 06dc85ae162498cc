export type Theme = 'system' | 'light' | 'dark'

/** Runs before the first paint, so that a dark page doesn't flash white. */
export const restoreThemeScript = `try{document.documentElement.dataset.theme=localStorage.theme||'system'}catch{}`

export function setTheme(theme: Theme): void {
  document.documentElement.dataset.theme = theme
  localStorage.setItem('theme', theme)
}
