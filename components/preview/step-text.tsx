/** A URL, path, pattern, address or dotted name, without the punctuation that follows it. */
const LITERAL =
  /((?<=^|[\s("])(?:\w+:\/\/|[/^]|\*[:.]|\[[\da-f:]+\]:|[\w-]+\.[\w-])\S*?(?=[">]?[.,:;]?(?:\s|$)))/

/** A sentence with its names, addresses and paths in monospace. */
export function StepText({ text }: { text: string }) {
  return text.split(LITERAL).map((part, index) =>
    index % 2 === 0 ? (
      part
    ) : (
      <code key={index} className="text-xs">
        {part}
      </code>
    ),
  )
}
