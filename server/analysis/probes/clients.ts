/** Addresses reserved for documentation, which stand for anyone on the internet. */
export const OUTSIDE_CLIENT = '203.0.113.9'
export const OTHER_OUTSIDE_CLIENT = '198.51.100.9'
