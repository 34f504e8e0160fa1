/** Spark */
export interface SparkCode {
  /** Cause: the Spark Connect server does not answer. Fix: check the address, and that the server runs. */
  SPARK_UNREACHABLE: true;
}
