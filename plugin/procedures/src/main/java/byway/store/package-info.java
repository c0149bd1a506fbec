/** Reads what a sync stored in the database, and checks it. docs/storage.md gives the format. */
package byway.store;
