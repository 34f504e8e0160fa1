import { moto } from "./install.js";
import { freePort, LOOPBACK, launch, type Server, serverFolder } from "./process.js";

export interface S3Server extends Server {
  readonly endpoint: string;
}

/** Dummy keys, and no metadata service, so that no S3 client looks beyond the local server. */
export const s3Environment = {
  AWS_REGION: "us-east-1",
  AWS_ACCESS_KEY_ID: "rowcast-test-key",
  AWS_SECRET_ACCESS_KEY: "rowcast-test-secret",
  AWS_EC2_METADATA_DISABLED: "true",
} as const;

/** Starts moto's S3 server, which keeps its objects in memory. */
export async function startS3(options: { port?: number } = {}): Promise<S3Server> {
  const port = options.port ?? (await freePort());
  const args = ["-H", LOOPBACK, "-p", String(port)];
  const folder = serverFolder("s3");
  const server = await launch({
    name: "s3",
    folder,
    port,
    command: moto,
    args,
    env: s3Environment,
  });
  return { ...server, endpoint: `http://${LOOPBACK}:${port}` };
}
