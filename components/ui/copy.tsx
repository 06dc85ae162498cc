'use client'
import { Check, Copy } from 'lucide-react'
import { useState } from 'react'
import { toast } from 'sonner'
import { Button, IconButton } from './button.tsx'
import { classNames } from './class-names.ts'

function useCopy(text: string) {
  const [copied, setCopied] = useState(false)
  async function copy() {
    try {
      await navigator.clipboard.writeText(text)
      setCopied(true)
      setTimeout(() => setCopied(false), 1500)
    } catch {
      toast.error('The browser allows copying only over HTTPS or on localhost. Select the text.')
    }
  }
  return { copied, onClick: () => void copy() }
}

interface CopyButtonProps {
  text: string
  label?: string
  size?: 'sm' | 'md'
}

export function CopyButton({ text, label = 'Copy', size }: CopyButtonProps) {
  const { copied, onClick } = useCopy(text)
  return (
    <Button size={size} icon={copied ? Check : Copy} onClick={onClick}>
      {copied ? 'Copied' : label}
    </Button>
  )
}

/** A host name, address or path, with a button that copies it. */
export function Copyable({ text, className }: { text: string; className?: string }) {
  const { copied, onClick } = useCopy(text)
  return (
    <span className={classNames('group/copy inline-flex min-w-0 items-center gap-0.5', className)}>
      <code className="min-w-0 wrap-anywhere">{text}</code>
      <IconButton
        icon={copied ? Check : Copy}
        label={copied ? 'Copied' : `Copy ${text}`}
        onClick={onClick}
        className="-my-1 group-hover/copy:opacity-100 focus-visible:opacity-100 pointer-fine:opacity-0"
      />
    </span>
  )
}
