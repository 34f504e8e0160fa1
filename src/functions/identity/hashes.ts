import { md5 as md5Digest, sha1 as sha1Digest } from "@noble/hashes/legacy.js";
import { sha224, sha256, sha384, sha512 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import { RowcastError } from "../../errors/error.js";
import { INT, STRING } from "../../schema/data-type.js";
import { define, native } from "../define.js";
import { wholeConstant } from "../numbers/operands.js";
import type { Operator } from "../operators/arithmetic.js";
import { literalValue } from "../signature.js";
import { acceptBytes, takesBytes } from "../strings/code-points.js";

type Digest = (bytes: Uint8Array) => Uint8Array;

function hash(name: string, digest: Digest): Operator {
  return {
    ...takesBytes,
    total: true,
    js: () => (bytes: Uint8Array) => bytesToHex(digest(bytes)),
    duckdb: native(name),
    spark: native(name),
  };
}

/**
 * The MD5 digest of text, as UTF-8, or of a binary value, in hexadecimal.
 *
 * @example
 * Dataset.from([{ s: "a" }]).select(($) => ({ key: md5($.s) })) // [{ key: "0cc175b9c0f1b6a831c399e269772661" }]
 */
export const md5 = define("md5", hash("md5", md5Digest));

/**
 * Like `md5`, with SHA-1.
 *
 * @example
 * Dataset.from([{ s: "a" }]).select(($) => ({ key: sha1($.s) })) // [{ key: "86f7e437faa5a7fce15d1ddcb9eaeaea377667b8" }]
 */
export const sha1 = define("sha1", hash("sha1", sha1Digest));

const SHA2: Readonly<Record<number, Digest>> = { 0: sha256, 224: sha224, 256: sha256, 384: sha384, 512: sha512 };

/**
 * `sha2(value, bits)`: like `md5`, with SHA-2. `bits` is a constant: 224, 256, 384 or 512, or 0 for 256.
 *
 * @example
 * Dataset.from([{ s: "a" }]).select(($) => ({ key: left(sha2($.s, 256), 16) })) // [{ key: "ca978112ca1bbdca" }]
 */
export const sha2 = define("sha2", {
  arity: [2, 2],
  total: true,
  type([value, size], site) {
    const bits = wholeConstant(size, site, "number of bits");
    if (bits !== null && !SHA2[bits])
      throw new RowcastError("INVALID_ARGUMENT", `sha2 takes 224, 256, 384 or 512 bits, not ${bits}.`);
    return { params: [acceptBytes(value, site), INT], returns: STRING };
  },
  js() {
    // Node's own digests are several times faster. A browser has only asynchronous ones.
    const hash = globalThis.process?.getBuiltinModule?.("crypto").hash;
    return (bytes: Uint8Array, bits: number) => hash?.(`sha${bits || 256}`, bytes) ?? bytesToHex(SHA2[bits](bytes));
  },
  duckdb: ([bytes], { args }, sql) =>
    SHA2[literalValue(args[1]) as number] === sha256 ? `sha256(${bytes})` : sql.inProcess(),
  spark: native("sha2"),
});
