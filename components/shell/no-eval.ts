/** Keeps zod from trying `eval`, which the content security policy forbids. Zod may load first. */
export const noEvalScript = '(globalThis.__zod_globalConfig??={}).jitless=true'
