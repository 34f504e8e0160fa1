import type * as Protobuf from "protobufjs";
import { PROTOCOL } from "./protocol.js";

/** Spark's own limit on the nesting of a request. */
const MAX_DEPTH = 1024;

/** Turns the plain objects of messages.ts into protobuf bytes and back. */
export class Codec {
  readonly #root: Protobuf.Root;
  readonly #limits: { recursionLimit: number };

  constructor(protobuf: typeof Protobuf) {
    this.#root = protobuf.parse(PROTOCOL).root;
    this.#limits = protobuf.util;
  }

  // protobufjs keeps its limit of 100 in a global, which other code in this process shares.
  #deeply<T>(work: () => T): T {
    const before = this.#limits.recursionLimit;
    this.#limits.recursionLimit = MAX_DEPTH;
    try {
      return work();
    } finally {
      this.#limits.recursionLimit = before;
    }
  }

  encode(name: string, message: object): Buffer {
    const type = this.#root.lookupType(name);
    const bytes = this.#deeply(() => type.encode(type.fromObject(message)).finish());
    return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  decode<T>(name: string, bytes: Uint8Array): T {
    const type = this.#root.lookupType(name);
    return this.#deeply(() => type.toObject(type.decode(bytes), { longs: Number, arrays: true, objects: true }) as T);
  }
}
