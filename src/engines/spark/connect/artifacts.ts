const CHUNK_BYTES = 1 << 20;

// `zlib.crc32` needs Node 20.15.
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = (CRC_TABLE[(crc ^ (bytes[i] as number)) & 255] as number) ^ (crc >>> 8);
  return ~crc >>> 0;
}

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
