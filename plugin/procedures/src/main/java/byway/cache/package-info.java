/** Keeps indexes in memory, within a limit, and opens one for the length of a call. */
package byway.cache;
