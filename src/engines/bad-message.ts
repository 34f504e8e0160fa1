import { RowcastError } from "../errors/error.js";
import { Fault } from "../formats/rows/fault.js";

export const NULL_MESSAGE = new Fault("NULL_VALUE", null, "The message's value is null.");
export const BINARY_MESSAGE = new Fault("INVALID_ENCODING", null, "The message is not UTF-8 text.");

export interface MessagePlace {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
}

/** A Kafka message that does not fit the schema. Every engine reports it in the same words. */
export interface BadMessage extends MessagePlace {
  readonly fault: Fault;
  readonly message: string | null;
}

export function placeText({ topic, partition, offset }: MessagePlace): string {
  return `topic "${topic}", partition ${partition}, offset ${offset}`;
}

export function badMessageLine({ topic, partition, offset, fault, message }: BadMessage): string {
  const { column = null, value, reason } = fault;
  return `${JSON.stringify({ topic, partition, offset, column, value, reason, message })}\n`;
}

export function badMessageError(bad: BadMessage): RowcastError {
  const { code, column, value, reason } = bad.fault;
  const place = placeText(bad) + (column === undefined ? "" : `, column "${column}"`);
  const message = `Bad message at ${place}: ${reason} To set bad messages aside, pass the rejects option.`;
  return new RowcastError(code, message, { column, value });
}
