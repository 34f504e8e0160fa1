// Typed library calls: every step changes the row type.
import { Dataset, expr, sum } from "rowcast";

const games = Dataset.from([
  { team: "A", points: [11, 8, 25] },
  { team: "B", points: [] },
]);

const scores = games.explodeOuter("points"); // { team: string; points: number | null }
await scores.show();
await scores
  .fillNulls({ points: 0 })
  .groupBy("team")
  .agg(($) => ({ total: sum($.points) }))
  .show();
await games.withColumn("team", expr("explode(array_repeat(team, 2))")).show();

// @ts-expect-error: column team is not an array or map
export const mistake = () => games.explode("team");
