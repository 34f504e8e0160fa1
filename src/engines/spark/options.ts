import { checkedOptions, invalidArgument, type OptionRules } from "../../plan/arguments.js";
import { isPlainObject } from "../../schema/fields.js";

/**
 * Options of `connect`.
 *
 * @example
 * await connect("sc://spark.example:443/;use_ssl=true", { token: process.env.SPARK_TOKEN, node: "/opt/node/bin/node" });
 */
export interface SparkOptions {
  /** A bearer token, in place of one in the address. It never appears in an error. */
  token?: string | undefined;
  /** The PEM text of the authority that signed the server's certificate, if the system does not trust it. */
  ca?: string | undefined;
  /** How long the server may stay out of reach before an action fails, in milliseconds. The default is 30,000. */
  timeout?: number | undefined;
  /** The command that starts Node on executors, for closures. The default is `"node"`. */
  node?: string | undefined;
  /** Spark settings for this session. Those on which results depend, such as ANSI mode and UTC, are fixed. */
  config?: Readonly<Record<string, string | number | boolean>> | undefined;
  /**
   * Whether this process sees the same disk and S3 as the cluster, and so can list files and commit writes itself.
   * It is found out unless given.
   */
  sharedStorage?: boolean | undefined;
}

const RULES: OptionRules = {
  token: "string",
  ca: "string",
  timeout: "count",
  node: "string",
  config: "any",
  sharedStorage: "boolean",
};
/** The longest delay that a timer takes. */
const MAX_TIMEOUT = 2 ** 31 - 1;

export function checkedSparkOptions(given: SparkOptions | undefined): SparkOptions {
  // A token in place of the options must not be quoted back.
  if (typeof given === "string") throw invalidArgument("The options of connect", "an object", "<text>");
  const options = checkedOptions(given, RULES, "connect");
  const { timeout = 1, config = {} } = options;
  if (timeout < 1 || timeout > MAX_TIMEOUT) {
    throw invalidArgument("The option timeout of connect", `from 1 to ${MAX_TIMEOUT} milliseconds`, timeout);
  }
  if (!isPlainObject(config)) throw invalidArgument("The option config of connect", "an object", typeof config);
  return options;
}
