package byway.lookup.labels;

/** Reads tables from bits. Its twin, bits.py in the Python package, describes their code. */
final class TableReader {
  private static final int HEAD_WIDTH = 3;
  private static final int BASE_WIDTH = 2;
  private static final int MOST_BITS = 63;

  private final byte[] data;
  private final long end;
  private long at;

  TableReader(byte[] data) {
    this.data = data;
    end = 8L * data.length;
  }

  /** The kinds have a letter for each column, which is g for one that is stored as gaps. */
  Table next(String kinds) {
    long rows = number(HEAD_WIDTH);
    if (rows > end - at) { // A row takes at least a bit.
      throw Envelope.damaged();
    }
    long[][] columns = new long[kinds.length()][(int) rows];
    for (int column = 0; column < columns.length && rows > 0; column++) {
      long code = number(HEAD_WIDTH);
      long base = number(BASE_WIDTH);
      if (code >> 1 > MOST_BITS) {
        throw Envelope.damaged();
      }
      int width = (int) (code >> 1);
      long before = 0;
      for (int row = 0; row < rows; row++) {
        long value = before + base + ((code & 1) == 0 ? bits(width) : number(width));
        if (value < 0) {
          throw Envelope.damaged();
        }
        columns[column][row] = value;
        before = kinds.charAt(column) == 'g' ? value : 0;
      }
    }
    at = (at + 7) & -8;
    return new Table(columns);
  }

  void finish() {
    if (at != end) {
      throw Envelope.damaged();
    }
  }

  private long number(int width) {
    int extra = 0;
    while (bits(1) == 0) {
      if (width + ++extra > MOST_BITS) {
        throw Envelope.damaged();
      }
    }
    return extra == 0 ? bits(width) : 1L << (width + extra - 1) | bits(width + extra - 1);
  }

  private long bits(int width) {
    if (at + width > end) {
      throw Envelope.damaged();
    }
    long value = 0;
    for (int filled = 0; filled < width; ) {
      int offset = (int) (at & 7);
      int taken = Math.min(8 - offset, width - filled);
      value |= (long) (data[(int) (at >> 3)] >> offset & (1 << taken) - 1) << filled;
      at += taken;
      filled += taken;
    }
    return value;
  }
}
