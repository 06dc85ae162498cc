'use client'
import { passNames, readPass, type Pass } from '../../server/directives/proxy/syntax.ts'
import { isCompanion } from '../../server/model/companion.ts'
import { isNamed } from '../../server/model/directive.ts'
import { parameterOf } from '../../server/model/parameters.ts'
import { canMirror, mirrorOf, withMirror, withPass } from '../tree/passes.ts'
import { childrenAt, editChildren, isInLocation, swap } from '../tree/paths.ts'
import type { Path, Tree } from '../tree/paths.ts'
import { Checkbox } from '../ui/toggle.tsx'
import { TextCell } from './cells.tsx'
import { MatchCells } from './match-cells.tsx'
import { ParameterCell, WebSocketBox } from './parameter-cells.tsx'
import { Level, Row } from './rows.tsx'
import { useTree } from './use-tree.ts'

interface PassProps {
  pass: Pass
  mirrored: boolean
  onChange: (change: Partial<Pass>) => void
  onMirror: (on: boolean) => void
}

const isNocanon = (word: string) => word.toLowerCase() === 'nocanon'

function PassControls({ pass, mirrored, onChange, onMirror }: PassProps) {
  const { pattern, from, to, words } = pass
  const parameters = { words, onChange: (words: string[]) => onChange({ words }) }
  // A balancer's members carry these parameters themselves.
  const direct = to !== '!' && !/^(balancer:|(unix:.*\|)?fcgi:)/i.test(to)
  const offers = (name: string) => direct || parameterOf(words, name) !== ''
  return (
    <>
      {from !== null && (
        <MatchCells label="URL path" example="/api/" {...{ pattern, from, onChange }} />
      )}
      <TextCell
        label="Pass to"
        className="flex-2 basis-48"
        placeholder="http://127.0.0.1:3000/, or ! to keep it here"
        value={to}
        onChange={(to) => onChange({ to })}
      />
      {offers('timeout') && <ParameterCell label="Time limit, s" name="timeout" {...parameters} />}
      {to !== '!' && (
        <div className="flex basis-full flex-wrap gap-x-5 gap-y-1">
          {offers('upgrade') && <WebSocketBox {...parameters} />}
          {canMirror(pass) && (
            <Checkbox directive="ProxyPassReverse" checked={mirrored} onChange={onMirror}>
              Map its redirects back
            </Checkbox>
          )}
          <Checkbox
            directive="nocanon"
            checked={words.some(isNocanon)}
            onChange={(on) =>
              onChange({
                words: on ? [...words, 'nocanon'] : words.filter((one) => !isNocanon(one)),
              })
            }
          >
            Keep the path as sent
          </Checkbox>
        </div>
      )}
    </>
  )
}

export function PassRows({ parent }: { parent: Path }) {
  const { tree, setTree } = useTree()
  const level = childrenAt(tree, parent)
  const setLevel = (next: Tree) => setTree(editChildren(tree, parent, () => next))
  const rows = [...level.entries()].filter(
    ([, one]) => isNamed(one, ...passNames) && !isCompanion(one),
  )
  const swapper = (index: number, other?: number) =>
    other === undefined ? undefined : () => setLevel(swap(level, index, other))
  return (
    <Level parent={parent}>
      {rows.map(([index, line], row) => {
        const pass = readPass(line, isInLocation(tree, parent))
        return (
          <div key={row} className="not-first:border-t not-first:pt-3">
            <Row
              path={[...parent, index]}
              label={`Proxy rule ${row + 1}`}
              onUp={swapper(index, rows[row - 1]?.[0])}
              onDown={swapper(index, rows[row + 1]?.[0])}
              onRemove={() => setLevel(withPass(level, index, pass, null))}
            >
              <PassControls
                pass={pass}
                mirrored={mirrorOf(level, pass) !== undefined}
                onChange={(change) =>
                  setLevel(withPass(level, index, pass, { ...pass, ...change }))
                }
                onMirror={(on) => setLevel(withMirror(level, index, pass, on))}
              />
            </Row>
          </div>
        )
      })}
    </Level>
  )
}
