import { once } from "node:events";
import { createServer, type IncomingHttpHeaders, request } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { serverVariable } from "./env.js";

/** Read now, since a test points the variable at its proxy. */
const S3_ENDPOINT = serverVariable("AWS_ENDPOINT_URL");

export interface S3Request {
  readonly method: string;
  readonly url: URL;
  readonly headers: IncomingHttpHeaders;
  readonly body: Buffer;
}

export interface S3Answer {
  readonly status: number;
  readonly headers?: IncomingHttpHeaders;
  readonly body?: Buffer | string;
  /** Breaks the connection after this many bytes of the body. */
  readonly resetAfter?: number;
}

export type Rule = (request: S3Request, forward: () => Promise<S3Answer>) => Promise<S3Answer> | S3Answer;

export function s3Error(status: number, code: string): S3Answer {
  return { status, body: `<Error><Code>${code}</Code><Message>${code}</Message></Error>` };
}

/** An address on loopback, for one test, at which `rule` answers in place of the suite's S3 server or passes requests on. */
export async function startS3Proxy(rule: Rule): Promise<string> {
  const server = createServer(async (incoming, response) => {
    const { method = "GET", headers } = incoming;
    const url = new URL(incoming.url as string, S3_ENDPOINT);
    const body = await buffer(incoming).catch(() => undefined);
    if (!body) return;
    async function forward(): Promise<S3Answer> {
      const { expect: _, ...sent } = headers;
      const [answer] = await once(request(url, { method, headers: sent }).end(body), "response");
      return { status: answer.statusCode, headers: answer.headers, body: await buffer(answer) };
    }
    const answer = await rule({ method, url, headers, body }, forward);
    response.writeHead(answer.status, answer.headers);
    if (answer.resetAfter === undefined) response.end(answer.body);
    else if (answer.resetAfter === 0) response.destroy();
    else response.write(Buffer.from(answer.body ?? "").subarray(0, answer.resetAfter), () => response.destroy());
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
