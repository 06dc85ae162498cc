import { execFileSync } from 'node:child_process'
import { join } from 'node:path'

/** What a `hostyard`, given by Node's arguments for it, accepts on the command line. */
export function commandLines(hostyard: string[]): string[] {
  const args = ['--import', join(import.meta.dirname, 'print-commands.js'), ...hostyard]
  return execFileSync(process.execPath, args, { encoding: 'utf8' }).trim().split('\n')
}

/** What an OpenAPI document offers: each route, with its parameters and its bodies' own fields. */
export function routeLines(document): string[] {
  const resolved = (schema) =>
    schema?.$ref ? document.components.schemas[schema.$ref.split('/').at(-1)] : schema
  function fieldsOf(given): string[] {
    const { properties = {}, allOf = [], anyOf = [], oneOf = [] } = resolved(given) ?? {}
    return [...Object.keys(properties), ...[...allOf, ...anyOf, ...oneOf].flatMap(fieldsOf)]
  }
  const bodyOf = ({ content = {} } = {}) =>
    Object.entries(content).flatMap(([type, { schema }]) => [type, ...fieldsOf(schema)])
  function factsOf({ parameters = [], requestBody, responses }): string[] {
    const body = resolved(requestBody?.content['application/json']?.schema)
    const required = parameters.filter((one) => one.required).map(({ name }) => name)
    const successes = Object.entries(responses).filter(([status]) => status.startsWith('2'))
    return [
      ...parameters.map((one) => `${one.in} ${one.name}`),
      ...bodyOf(requestBody).map((field) => `takes ${field}`),
      ...[...required, ...(body?.required ?? [])].map((name) => `requires ${name}`),
      ...successes.flatMap(([status, response]) => [
        `answers ${status}`,
        ...bodyOf(response).map((field) => `gives ${field}`),
      ]),
    ]
  }
  return Object.entries(document.paths).flatMap(([path, operations]) =>
    Object.entries(operations).flatMap(([method, operation]) =>
      [...new Set(factsOf(operation))].map((fact) => `${method.toUpperCase()} ${path}: ${fact}`),
    ),
  )
}
