import type { Backend } from "../../engines/backend.js";
import type { ParameterKey, UserQuery } from "../../engines/sql/user-query.js";
import { RowcastError } from "../../errors/error.js";
import { literalOf } from "../../expression/literal.js";
import { checked, invalidArgument } from "../../plan/arguments.js";
import type { Plan } from "../../plan/nodes.js";
import { fieldsOf } from "../../schema/declare.js";
import { isPlainObject } from "../../schema/fields.js";
import { datasetOf } from "../dataset.js";
import { tabled } from "../objects/table.js";
import { movedTo } from "../planning/cross-engine.js";
import { draftOf, isDataset } from "../planning/draft.js";

const QUERY_START =
  /^(?:\s|--.*\n|\/\*[^*]*\*+(?:[^/*][^*]*\*+)*\/)*(?:\(|(?:select|with|from|values|table|(?:un)?pivot|summarize)\b)/i;

/** The `sql` method of an engine. */
export function createSql(backend: Backend): (text: string, schema: unknown, parameters?: object) => unknown {
  return (text, schema, parameters = {}) => {
    if (!QUERY_START.test(checked(text, "string", "The query of sql"))) {
      throw new RowcastError(
        "INVALID_ARGUMENT",
        "sql takes a query, such as a SELECT. A dataset is lazy, and would run any other statement again at each action.",
      );
    }
    if (!Array.isArray(parameters) && !isPlainObject(parameters))
      throw invalidArgument("The parameters of sql", "an object or an array", parameters);
    const given: [ParameterKey, unknown][] = Array.isArray(parameters)
      ? [...parameters.entries()]
      : Object.entries(parameters);
    const datasets = given.filter(([, value]) => isDataset(value) && "collect" in value);
    const values = given
      .filter((entry) => !datasets.includes(entry))
      .map(([key, value]) => [key, literalOf(value)] as const);
    const payload: UserQuery = { text, values: new Map(values), tables: datasets.map(([key]) => key) };
    const fields = fieldsOf(schema);
    const inputs = datasets.map(([, dataset]) => tabled(movedTo(backend, draftOf(dataset))));
    return datasetOf({
      backend,
      inputs,
      immediate: inputs.every((input) => input.immediate),
      chunked: inputs.some((input) => input.chunked),
      async: inputs.some((input) => input.async),
      closed: true,
      // The label stays free of the query, which may hold a secret.
      build: (plans): Plan => ({
        kind: "external",
        fields,
        scalar: false,
        label: "the SQL query",
        payload,
        inputs: plans,
      }),
    });
  };
}
