import { sqlCases } from "../../duckdb/sql-cases.js";
import { sparkForFile } from "./support.js";

sqlCases(await sparkForFile());
