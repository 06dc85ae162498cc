export function Logo() {
  return (
    <span className="flex items-center gap-2 text-base font-semibold tracking-tight">
      <svg viewBox="0 0 24 24" aria-hidden className="size-6">
        <rect width="24" height="24" rx="6" className="fill-accent-solid" />
        <path
          d="M5 12h14M8 12c4 0 3-5 7-5h4M8 12c4 0 3 5 7 5h4"
          strokeWidth="1.8"
          strokeLinecap="round"
          className="fill-none stroke-on-solid"
        />
      </svg>
      Hostyard
    </span>
  )
}
