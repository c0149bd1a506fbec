package byway.lookup.search;

import java.util.Arrays;

/** A binary heap of items under keys, which grows as needed. */
public final class MinHeap {
  private final int restingCapacity;
  private double[] keys;
  private int[] items;
  private int size;

  public MinHeap() {
    this(1024);
  }

  /** Has room for this many items, at least one, whenever it has been cleared. */
  public MinHeap(int restingCapacity) {
    this.restingCapacity = restingCapacity;
    keys = new double[restingCapacity];
    items = new int[restingCapacity];
  }

  public boolean isEmpty() {
    return size == 0;
  }

  /** Infinite when the heap is empty. */
  public double leastKey() {
    return size == 0 ? Double.POSITIVE_INFINITY : keys[0];
  }

  public void push(double key, int item) {
    if (size == keys.length) {
      resize(2 * size);
    }
    int hole = size++;
    for (int parent; hole > 0 && keys[parent = (hole - 1) >> 1] > key; hole = parent) {
      keys[hole] = keys[parent];
      items[hole] = items[parent];
    }
    keys[hole] = key;
    items[hole] = item;
  }

  /** Removes the item under the least key, and returns it. */
  public int pop() {
    int least = items[0];
    double key = keys[--size];
    int hole = 0;
    for (int child = 1; child < size; hole = child, child = 2 * child + 1) {
      child += keys[child + 1] < keys[child] ? 1 : 0;
      if (key <= keys[child]) {
        break;
      }
      keys[hole] = keys[child];
      items[hole] = items[child];
    }
    keys[hole] = key;
    items[hole] = items[size];
    return least;
  }

  /** Empties the heap, and gives back the memory that it grew into. */
  public void clear() {
    size = 0;
    if (keys.length > restingCapacity) {
      resize(restingCapacity);
    }
  }

  private void resize(int capacity) {
    keys = Arrays.copyOf(keys, capacity);
    items = Arrays.copyOf(items, capacity);
  }
}
