/** An edge table and bidirectional search over it, for every method that keeps edges explicitly. */
package byway.lookup.search;
