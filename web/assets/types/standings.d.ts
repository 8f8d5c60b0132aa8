// Written from the Rust types by `UPDATE_TYPES=1 cargo test --package mombo-web --lib`.

/**
 * How the algorithms of a batch compare so far.
 */
export type StandingsPage = {
/**
 * The batch's name.
 */
name: string,
/**
 * Whether more runs are to come.
 */
is_running: boolean,
/**
 * Who leads, and how surely. May be empty.
 */
finding: string,
/**
 * What the figures rest on.
 */
note: string,
/**
 * Each column's heading.
 */
header: Array<string>,
/**
 * A row for each algorithm, the best first.
 */
rows: Array<Array<string>>, };
