package byway.lookup;

import java.util.List;

/**
 * A method with no index to load: it answers from the node column and the edge column named {@link
 * #COLUMN}, of just the nodes and failed edges in a question.
 */
public interface LabelDecoder {
  String COLUMN = "label";

  /** Reads the failed edges' labels once. Each label stands for one edge, and none is repeated. */
  Decoded without(List<byte[]> failedEdges, Cancellation cancellation);

  /** Answers for one thread, about two different nodes. Their arrays must not change later. */
  interface Decoded {
    Bounds bounds(byte[] source, byte[] target);
  }
}
