import js from '@eslint/js'
import reactHooks from 'eslint-plugin-react-hooks'
import { defineConfig, globalIgnores } from 'eslint/config'
import tseslint from 'typescript-eslint'

const tests = ['**/*.test.{ts,tsx}']

// A stream's own methods and Prisma's aggregates are documented, though they start with a `_`.
const isPrivate =
  '/^(_(?!(read|write|writev|final|transform|flush|destroy|count|min|max|sum|avg)$)[a-z]\\w*|httpAllowHalfOpen)$/'
const nodeInternals = {
  selector: [
    `MemberExpression[property.name=${isPrivate}]`,
    `MemberExpression[property.value=${isPrivate}]`,
    `:matches(Property, TSPropertySignature, PropertyDefinition)[key.name=${isPrivate}]`,
    "MemberExpression[object.name='process'][property.name='binding']",
  ].join(', '),
  message: "Node's private fields are used in server/worker/node-internals.ts alone.",
}

export default defineConfig(
  globalIgnores([
    'dist',
    'out',
    '.next',
    'data',
    'next-env.d.ts',
    'server/store/generated',
    'test-results',
    'playwright-report',
  ]),
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      eqeqeq: 'error',
      '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }],
    },
  },
  {
    files: ['**/*.js'],
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
  },
  {
    files: ['server/**/*.ts'],
    ignores: tests,
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      '@typescript-eslint/await-thenable': 'error',
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: ['server/**/*.ts'],
    ignores: [...tests, 'server/worker/node-internals.ts'],
    rules: { 'no-restricted-syntax': ['error', nodeInternals] },
  },
  {
    // The decision cache learns from the environment what a decision read.
    files: ['server/{directives,routing}/**/*.ts'],
    ignores: [...tests, 'server/routing/{environment,disk-*,user-files}.ts'],
    rules: {
      'no-restricted-syntax': [
        'error',
        nodeInternals,
        {
          selector:
            "NewExpression[callee.name='Date'][arguments.length=0], MemberExpression[object.name='Date'][property.name='now'], MemberExpression[object.name='performance'], MemberExpression[object.name='Math'][property.name='random']",
          message: 'Take the time and random numbers from the environment.',
        },
      ],
    },
  },
  { files: ['{app,components}/**/*.{ts,tsx}'], extends: [reactHooks.configs.flat.recommended] },
)
