// @ts-check
// What the admin API sends, and what a page is. Types only: no browser loads this file. Times are epoch milliseconds.

/**
 * @typedef {Record<string, any>} Draft a rule as someone is writing it, which only the service's validator judges
 * @typedef {{ ruleId: string, match: string, enabled: boolean, source?: string } & Draft} Rule
 * @typedef {{ field: string, message: string }} Problem
 * @typedef {{ revision: number, at: number, rule: Rule }} Revision
 * @typedef {Record<string, string>} Dims
 * @typedef {{ limit: number, remaining: number }} Usage
 * @typedef {{ entry: string, expiresAt?: number | null }} IpEntry
 */

/**
 * @typedef {{ allowed: number[], denied: number[], shadowDenied: number[] }} Counts
 * @typedef {{ from: number, stepMs: number, total: Counts, rules: (Counts & { ruleId: string })[] }} Stats
 */

/**
 * @typedef {object} Source
 * @property {string} name
 * @property {boolean} healthy
 * @property {number} ruleCount
 * @property {string | null} version
 * @property {number | null} lastSuccess
 * @property {string | null} lastError
 * @property {number | null} lastErrorAt
 *
 * @typedef {{ up: boolean, error: string | null }} Health
 *
 * @typedef {object} FleetNode
 * @property {string} id
 * @property {string} role
 * @property {string} host
 * @property {number} startedAt
 * @property {number} lastSeen
 * @property {boolean} stale
 * @property {number} partitions
 * @property {Health} store
 * @property {Source[]} sources
 *
 * @typedef {object} Status
 * @property {Health & { mode: string, servers: (Health & { address: string })[] }} redis
 * @property {FleetNode[]} nodes
 * @property {{ ruleId: string, variants: { nodes: string[], rule: Rule }[] }[]} disagreements
 */

/**
 * @typedef {object} Applied
 * @property {string} ruleId
 * @property {string} source
 * @property {number} cost
 * @property {boolean} shadow
 * @property {number} limit
 * @property {number | null} remaining
 * @property {Dims} dims what names its counter in a reset
 *
 * @typedef {object} Explanation
 * @property {string | null} ipList
 * @property {Applied[]} applied
 * @property {{ ruleId: string, source: string, reason: string }[]} skipped
 * @property {number} skippedTotal
 */

/**
 * @typedef {object} Visit one stay on a page
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal aborted when the page is left
 * @property {() => boolean} hasUnsavedWork which a page may replace
 */

export {};
