import type { Plan } from "../../../plan/nodes.js";
import type { Run } from "../../backend.js";
import type { Relation } from "../connect/messages.js";
import type { Query } from "../query.js";

/** What streams need of the Spark engine. */
export interface Host {
  query(run: Run): Query;
  relation(plan: Plan, run: Run): Promise<Relation>;
}
