/** An index as one call sees it, whether it is a snapshot or live. */
package byway.indexed;
