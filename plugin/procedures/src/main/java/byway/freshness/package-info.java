/**
 * Hears commits, and knows whether each snapshot still matches its graph.
 *
 * <p>A scan compares the graph with the snapshot's fingerprint, as of some transaction id. The
 * commit listener carries that watermark over each later commit that is unrelated to the snapshot.
 * Any other commit, whether the listener saw it or not, stops the watermark, and the next lookup
 * scans again.
 */
package byway.freshness;
