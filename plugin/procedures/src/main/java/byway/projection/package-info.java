/** The part of a database that an index covers, and reading it. */
package byway.projection;
