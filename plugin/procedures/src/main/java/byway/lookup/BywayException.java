package byway.lookup;

/**
 * Bad input, or a request that cannot be answered correctly. Neo4j passes on only an exception's
 * text, so the message names the cause and then ends in the code, as in "[Byway.StaleIndex]".
 */
public class BywayException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Code code;

  public BywayException(String reason) {
    this(Code.INVALID_ARGUMENT, reason);
  }

  public BywayException(Code code, String reason) {
    super(reason);
    this.code = code;
  }

  public Code code() {
    return code;
  }

  /** The message without the code. */
  public String reason() {
    return super.getMessage();
  }

  @Override
  public String getMessage() {
    return reason() + " [" + code + "]";
  }

  static BywayException unsupported(String what, String method) {
    return new BywayException(
        Code.UNSUPPORTED,
        "This index's method does not give %s. Sync one with method '%s'.".formatted(what, method));
  }
}
