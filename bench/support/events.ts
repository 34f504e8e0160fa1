import { type StreamDataset, type StreamReader, schema, t } from "rowcast";

export const Event = schema({ id: t.string, at: t.timestamp, user: t.string, amount: t.int });

export interface Topic {
  readonly brokers: string[];
  readonly topic: string;
}

/** The query that is measured. At 100 new events a second, it remembers about 120,000 keys. */
export const unique = (reader: StreamReader, topic: Topic): StreamDataset<{ id: string }> =>
  reader.kafka(topic, Event).withWatermark("at", "10 minutes").dropDuplicatesWithinWatermark(["id"]);
