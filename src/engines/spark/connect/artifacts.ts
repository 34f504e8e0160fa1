import { crc32 } from "../../../files/crc32.js";

const CHUNK_BYTES = 1 << 20;

/** The requests that upload `bytes` under `name`, none of them near gRPC's limit on a message. */
export function artifactRequests(name: string, bytes: Uint8Array): object[] {
  const numChunks = Math.max(1, Math.ceil(bytes.length / CHUNK_BYTES));
  return Array.from({ length: numChunks }, (_, index) => {
    const data = bytes.subarray(index * CHUNK_BYTES, (index + 1) * CHUNK_BYTES);
    const chunk = { data, crc: crc32(data) };
    if (numChunks === 1) return { batch: { artifacts: [{ name, data: chunk }] } };
    return index > 0 ? { chunk } : { beginChunk: { name, totalBytes: bytes.length, numChunks, initialChunk: chunk } };
  });
}
