import type { EditorFolders } from '../routing/editor-folders.ts'
import type { Topic } from '../protocol/topic.ts'

export const editorFoldersTopic: Topic<EditorFolders> = { name: 'editor-folders' }
