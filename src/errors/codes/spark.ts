/** Spark */
export interface SparkCode {
  /** Cause: the `sc://` address is missing or malformed. Fix: pass one such as `sc://host:15002`, or set `SPARK_REMOTE`. */
  SPARK_ADDRESS: true;
  /** Cause: the Spark Connect server does not answer. Fix: check the address, and that the server runs. */
  SPARK_UNREACHABLE: true;
  /** Cause: the server wants a token, or refused the one given. Fix: pass a valid `token`. */
  SPARK_UNAUTHENTICATED: true;
  /** Cause: the server restarted, or dropped an idle session or an unread result. Fix: `connect` again and rerun the action. */
  SPARK_SESSION_LOST: true;
  /** Cause: `read.table` or `sql` names a table that Spark's catalog lacks. Fix: correct or qualify the name. */
  TABLE_NOT_FOUND: true;
  /** Cause: a closure uses something that cannot be sent to executors, or changes a captured variable. Fix: follow the message, which names it. */
  CLOSURE_NOT_SHIPPABLE: true;
  /** Cause: a closure's process died on an executor, or threw what is not an Error. Fix: read the message. */
  CLOSURE_FAILED: true;
  /** Cause: an executor cannot start Node. Fix: install Node 20 or later there, or set the `node` option to its path. */
  NODE_NOT_FOUND: true;
}
