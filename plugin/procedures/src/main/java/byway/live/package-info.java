/**
 * Live indexes: exact lookups that follow every commit.
 *
 * <p>A lookup takes an immutable {@link byway.live.Version}, and so holds no lock and never mixes
 * two states of the graph. The commit listener only appends to a {@link byway.live.ChangeLog}. The
 * next lookup applies what is new there, in the order of the transaction ids, and a background
 * thread folds it into a new base. Where the log has a gap or grows too long, that thread scans
 * again.
 */
package byway.live;
