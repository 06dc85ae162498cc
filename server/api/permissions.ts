import type { Role } from '../model/role.ts'

export interface Permission {
  /** The least role that may call the route. */
  role: Role | 'anyone'
  /** Whether a call goes into the audit log. */
  audited: boolean
}

const asks = (role: Permission['role']): Permission => ({ role, audited: false })
const acts = (role: Permission['role']): Permission => ({ role, audited: true })

/** Who may call what is decided here alone. */
export const PERMISSIONS: Record<string, Permission> = {
  getHealth: asks('anyone'),
  getReadiness: asks('anyone'),
  getSetup: asks('anyone'),
  setUp: acts('anyone'),
  signIn: acts('anyone'),

  // One's own login. For an admin, sessions and tokens are everyone's.
  getSession: asks('viewer'),
  signOut: acts('viewer'),
  changePassword: acts('viewer'),
  getTwoFactor: asks('viewer'),
  startTwoFactor: acts('viewer'),
  confirmTwoFactor: acts('viewer'),
  stopTwoFactor: acts('viewer'),
  renewRecoveryCodes: acts('viewer'),
  listSessions: asks('viewer'),
  endSession: acts('viewer'),
  listTokens: asks('viewer'),
  createToken: acts('viewer'),
  revokeToken: acts('viewer'),

  getStatus: asks('viewer'),
  getEvents: asks('viewer'),
  getMain: asks('viewer'),
  listListeners: asks('viewer'),
  listDirectives: asks('viewer'),
  listVhosts: asks('viewer'),
  getFacets: asks('viewer'),
  getVhost: asks('viewer'),
  getVhostText: asks('viewer'),
  getHttps: asks('viewer'),
  exportConfig: asks('viewer'),
  renderText: asks('viewer'),
  parseText: asks('viewer'),
  preview: asks('viewer'),
  trace: asks('viewer'),
  getMap: asks('viewer'),
  getMapGroup: asks('viewer'),
  getMatrix: asks('viewer'),
  listFindings: asks('viewer'),
  check: asks('viewer'),
  listTemplates: asks('viewer'),
  listDrafts: asks('viewer'),
  getDraft: asks('viewer'),
  listPins: asks('viewer'),
  testPins: asks('viewer'),
  listUpstreams: asks('viewer'),
  getLiveLog: asks('viewer'),
  getTraffic: asks('viewer'),
  listUnknownHosts: asks('viewer'),
  getMetrics: asks('viewer'),
  getCache: asks('viewer'),
  listRevisions: asks('viewer'),
  getRevision: asks('viewer'),
  compareRevisions: asks('viewer'),
  listFileChanges: asks('viewer'),
  listPasswordFiles: asks('viewer'),
  listCertificates: asks('viewer'),
  getCertificate: asks('viewer'),
  getAuthority: asks('viewer'),
  getLocalRoot: asks('viewer'),
  getEditorFolders: asks('viewer'),

  planTemplate: asks('editor'),
  planMigration: asks('editor'),
  planServerPaths: asks('editor'),

  updateMain: acts('editor'),
  addListener: acts('editor'),
  removeListener: acts('editor'),
  createVhost: acts('editor'),
  updateVhost: acts('editor'),
  deleteVhost: acts('editor'),
  moveVhost: acts('editor'),
  putVhostText: acts('editor'),
  setHttps: acts('editor'),
  applyChanges: acts('editor'),
  replaceConfig: acts('editor'),
  importConfig: acts('editor'),
  sendRequest: acts('editor'),
  createFolders: acts('editor'),
  createDraft: acts('editor'),
  updateDraft: acts('editor'),
  addToDraft: acts('editor'),
  rebaseDraft: acts('editor'),
  applyDraft: acts('editor'),
  discardDraft: acts('editor'),
  createPin: acts('editor'),
  updatePin: acts('editor'),
  deletePin: acts('editor'),
  drainMember: acts('editor'),
  purgeCache: acts('editor'),
  rollBack: acts('editor'),
  createPasswordFile: acts('editor'),
  setPasswordUser: acts('editor'),
  removePasswordUser: acts('editor'),
  deletePasswordFile: acts('editor'),
  undoFileChange: acts('editor'),
  planCertificate: asks('editor'),
  addCertificate: acts('editor'),
  changeCertificate: acts('editor'),
  replaceCertificate: acts('editor'),
  renewCertificate: acts('editor'),
  deleteCertificate: acts('editor'),

  listUsers: asks('admin'),
  listAudit: asks('admin'),
  runDoctor: asks('admin'),

  addUser: acts('admin'),
  changeRole: acts('admin'),
  resetUser: acts('admin'),
  removeUser: acts('admin'),
  setEditorFolders: acts('admin'),
  downloadBackup: acts('admin'),
  compareServer: acts('admin'),
  chooseAuthority: acts('admin'),
  forgetAuthority: acts('admin'),
}

/** A route that the table doesn't name needs an admin. */
export function permissionFor(route: string): Permission {
  return PERMISSIONS[route] ?? acts('admin')
}
