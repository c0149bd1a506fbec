/**
 * Distance labels. This is the twin of the decoder in the Python package byway.methods.labels, and
 * docs/methods/labels.md has the format and the proof.
 */
package byway.lookup.labels;
