// A child process that overwrites a folder which only the cluster sees. Arguments: path, rows.
import { connect } from "rowcast/spark";

const [path, rows] = process.argv.slice(2);
const spark = await connect(undefined, { sharedStorage: false });
await spark.range(Number(rows)).write.json(path, { mode: "overwrite", compression: "gzip" });
await spark.close();
