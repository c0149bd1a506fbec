/**
 * Keeps loaded indexes in memory, and knows whether each still matches its graph.
 *
 * <p>A scan vouches for an index up to some transaction id. The commit listener carries that
 * watermark over each later commit that spared the index. Any other commit, whether the listener
 * saw it or not, stops the watermark, and the next lookup scans again.
 */
package byway.cache;
