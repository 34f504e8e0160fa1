/** Streams */
export interface StreamCode {
  /** Cause: a checkpoint's files are missing or do not match their checksums. Fix: restore the folder, or start anew with another checkpoint and output. */
  CHECKPOINT_DAMAGED: true;
  /** Cause: a checkpoint belongs to another query, engine or output, or to a later release. Fix: give each query a checkpoint and an output of its own. */
  CHECKPOINT_MISMATCH: true;
  /** Cause: another running query holds the checkpoint. Fix: stop that query; a dead process needs no cleaning up. */
  CHECKPOINT_LOCKED: true;
  /** Cause: Kafka no longer has messages that the query has not read. Fix: raise the retention; `failOnDataLoss: false` accepts the loss. */
  OFFSETS_LOST: true;
  /** Cause: the brokers know no such topic. Fix: correct the name, or create the topic. */
  TOPIC_NOT_FOUND: true;
  /** Cause: no broker answered within `retryFor`. Fix: check `brokers` and `tls`, then start the query again. */
  KAFKA_UNAVAILABLE: true;
  /** Cause: a broker's certificate is not trusted, or it refused the login or the topic. Fix: check `tls`, `sasl` and the topic's access rules. */
  KAFKA_DENIED: true;
  /** Cause: Kafka refused a request for another reason, or sent a damaged batch. Fix: read the message. */
  KAFKA_FAILED: true;
}
