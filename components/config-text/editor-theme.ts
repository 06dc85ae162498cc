import { EditorView } from '@codemirror/view'

const color = (name: string) => `var(--color-${name})`
const control = {
  background: color('surface'),
  border: `1px solid ${color('line-strong')}`,
  borderRadius: '6px',
  fontSize: '12px',
}

export const editorTheme = EditorView.theme({
  '&': { height: '100%', fontSize: '12.5px' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: '20px' },
  '.cm-content': { padding: '12px 0', caretColor: color('ink') },
  '.cm-gutters': { background: color('surface'), color: color('muted'), border: 'none' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '36px' },
  '.cm-activeLine': { background: 'transparent' },
  '&.cm-focused .cm-activeLine': { background: color('subtle') },
  '.cm-lint-marker': { content: 'normal', width: '8px', height: '8px', margin: '3px 0' },
  '.cm-lint-marker-error': { borderRadius: '2px', background: color('danger') },
  '.cm-lint-marker-warning': { borderRadius: '50%', background: color('warning') },
  '.cm-lint-marker-info': { borderRadius: '50%', border: `1.5px solid ${color('muted')}` },
  '.cm-diagnostic': { maxWidth: '28rem', padding: '6px 10px', fontFamily: 'var(--font-sans)' },
  '.cm-tooltip': { ...control, boxShadow: 'var(--shadow-pop)' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul': { fontFamily: 'var(--font-mono)', padding: '4px' },
  '.cm-tooltip.cm-tooltip-autocomplete > ul > li': { padding: '3px 6px', borderRadius: '4px' },
  '.cm-tooltip-autocomplete ul li[aria-selected]': {
    background: color('accent-soft'),
    color: color('accent'),
  },
  '.cm-completionDetail': { color: color('muted'), fontStyle: 'normal' },
  '.cm-panels': { background: color('canvas'), color: color('ink'), zIndex: '10' },
  '.cm-panels-top': { borderBottom: `1px solid ${color('line')}` },
  '.cm-textfield, .cm-button': control,
  '.cm-searchMatch': {
    background: color('warning-soft'),
    outline: `1px solid ${color('warning')}`,
  },
})
