import {
  Archive,
  BookOpen,
  Cable,
  ChartColumn,
  ClipboardList,
  DatabaseZap,
  FileCode,
  Globe,
  History,
  LayoutTemplate,
  LockKeyhole,
  Network,
  Pin,
  Route,
  ScrollText,
  Server,
  Stethoscope,
  TriangleAlert,
  Users,
} from 'lucide-react'

/** The pages of the sidebar and the command palette. */
export const navigation = [
  {
    title: 'Routing',
    pages: [
      { href: '/', label: 'Map', icon: Network },
      { href: '/preview/', label: 'Preview', icon: Route },
      { href: '/findings/', label: 'Findings', icon: TriangleAlert },
      { href: '/pins/', label: 'Pins', icon: Pin },
    ],
  },
  {
    title: 'Watch',
    pages: [
      { href: '/traffic/', label: 'Traffic', icon: ChartColumn },
      { href: '/logs/', label: 'Logs', icon: ScrollText },
      { href: '/upstreams/', label: 'Upstreams', icon: Cable },
      { href: '/cache/', label: 'Cache', icon: DatabaseZap },
    ],
  },
  {
    title: 'Configure',
    pages: [
      { href: '/sites/', label: 'Sites', icon: Globe },
      { href: '/certificates/', label: 'Certificates', icon: LockKeyhole },
      { href: '/templates/', label: 'Templates', icon: LayoutTemplate },
      { href: '/server/', label: 'Server', icon: Server },
      { href: '/config/', label: 'Config', icon: FileCode },
      { href: '/history/', label: 'History', icon: History },
    ],
  },
  {
    title: 'Administer',
    pages: [
      { href: '/people/', label: 'People', icon: Users },
      { href: '/audit/', label: 'Audit log', icon: ClipboardList },
      { href: '/backup/', label: 'Backup', icon: Archive },
      { href: '/doctor/', label: 'Doctor', icon: Stethoscope },
      { href: '/reference/', label: 'API reference', icon: BookOpen },
    ],
  },
]
