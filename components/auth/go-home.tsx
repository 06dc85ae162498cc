'use client'
import { useRouter } from 'next/navigation'
import { useEffect } from 'react'

export function GoHome() {
  const router = useRouter()
  useEffect(() => router.replace('/'), [router])
  return null
}
