import { isIPv4 } from "node:net";
import { RowcastError } from "../../../errors/error.js";

/** A parsed `sc://host:port/;name=value;...` address. */
export interface Address {
  /** `host:port`: the only part that may appear in a message. */
  readonly target: string;
  readonly tls: boolean;
  readonly token: string | undefined;
  readonly userId: string;
  readonly userAgent: string;
  /** Every other parameter travels as a request header, as in Spark's own clients. */
  readonly headers: Readonly<Record<string, string>>;
}

const SHAPE = /^sc:\/\/(\[[0-9a-f:.]+\]|[\w.-]+)(?::(\d{1,5}))?(?:\/(;.*)?)?$/is;
const DEFAULT_PORT = 15002;

// The address is never quoted: a malformed one may hold a token anywhere.
function invalid(reason: string): RowcastError {
  const example = '"sc://host:15002" or "sc://host:443/;use_ssl=true;token=..."';
  return new RowcastError("SPARK_ADDRESS", `The Spark address ${reason}. It should look like ${example}.`);
}

function parseParameters(text: string): Record<string, string> {
  const entries = text.split(";").flatMap((pair) => {
    if (pair === "") return [];
    const [, name, encoded] = /^([\w.-]+)=(.*)$/s.exec(pair) ?? [];
    if (name === undefined || encoded === undefined) throw invalid("has a parameter that is not name=value");
    try {
      return [[name.toLowerCase(), decodeURIComponent(encoded)]];
    } catch {
      throw invalid("has a parameter with a broken % escape");
    }
  });
  return Object.fromEntries(entries);
}

function isLoopback(host: string): boolean {
  return host.toLowerCase() === "localhost" || host === "[::1]" || (isIPv4(host) && host.startsWith("127."));
}

export function parseAddress(url: string | undefined, givenToken?: string): Address {
  if (typeof url !== "string" || url === "") throw invalid("is missing: pass one to connect(), or set SPARK_REMOTE");
  const [, host, port = DEFAULT_PORT, parameters = ""] = SHAPE.exec(url.trim()) ?? [];
  if (host === undefined || Number(port) > 65535) throw invalid("is malformed");
  const { token: inlineToken, use_ssl, user_id, user_agent, session_id, ...headers } = parseParameters(parameters);
  const token = givenToken ?? inlineToken;
  if (session_id !== undefined) throw invalid("has a session_id, but each connect() needs a session of its own");
  if ([token ?? "", ...Object.values(headers)].some((value) => /[^ -~]/.test(value))) {
    throw invalid("has a token or parameter with a line break or another character that a header cannot hold");
  }
  if (use_ssl !== undefined && !/^(true|false)$/i.test(use_ssl)) throw invalid("needs use_ssl to be true or false");
  const exposesToken = token !== undefined && !isLoopback(host);
  const tls = use_ssl === undefined ? exposesToken : use_ssl.toLowerCase() === "true";
  if (exposesToken && !tls) throw invalid("would send a token to another host in clear text: remove use_ssl=false");
  return {
    target: `${host}:${port}`,
    tls,
    token,
    userId: user_id ?? process.env.USER ?? "rowcast",
    userAgent: user_agent ?? "rowcast",
    headers,
  };
}
