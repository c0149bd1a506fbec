/** What Cypher calls: entities in, rows out. docs/procedures.md is the reference. */
package byway.procedures;
