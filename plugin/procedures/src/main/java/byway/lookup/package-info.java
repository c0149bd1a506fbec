/**
 * Lookups over plain arrays and node ordinals, with a subpackage for each method. Nothing here
 * imports Neo4j. {@code byway.methods} in Python builds what these read, and gives the same
 * answers.
 */
package byway.lookup;
