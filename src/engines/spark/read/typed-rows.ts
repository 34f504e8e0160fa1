import { jsonRowDecoder } from "../../../formats/json/decoder.js";
import { Fault } from "../../../formats/rows/fault.js";
import type { Field } from "../../../schema/data-type.js";

const FAR_TIME = /^(?:\+\d{5,}|-\d{4,})-\d\d-\d\d/;
const TOO_FAR = "The time is too far from now to be read exactly.";

/** A row with types of its own, as JSON that loses nothing that a check looks at. */
export function recordJson(struct: string): string {
  return `to_json(${struct}, map('timestampFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS', 'timestampNTZFormat', 'yyyy-MM-dd HH:mm:ss.SSSSSS'))`;
}

/** Builds the same fault for such a row as the other engines do, by checking its JSON here. */
export function typedFault(fields: readonly Field[]): (json: string) => Fault {
  const decode = jsonRowDecoder(fields);
  return (json) => {
    const result = decode(json);
    if (result instanceof Fault) {
      const { code, value, column } = result;
      return FAR_TIME.test(String(value)) ? new Fault(code, value, TOO_FAR, column) : result;
    }
    return new Fault("INVALID_VALUE", json, "A value would be rounded. Declare the types that the columns have.");
  };
}
