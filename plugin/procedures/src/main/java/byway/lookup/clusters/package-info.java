/**
 * Indexes that forget the edges of dense clusters: the twin of {@code byway.methods._clusters}.
 * docs/methods/expander-and-stars.md has the proofs and the format.
 */
package byway.lookup.clusters;
