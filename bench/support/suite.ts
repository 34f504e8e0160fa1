// Runs the suite that the argument names, and sends its figures to the parent, or prints them if there is none.
import { tables } from "./report.js";

const figures = await (await import(`../suites/${process.argv[2]}.js`)).default();
if (process.send) process.send(figures, () => process.exit());
else console.log(tables(figures));
