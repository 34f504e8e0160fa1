// The 22 queries of TPC-H, with the parameters that its specification gives for validation.
import {
  avg,
  type Columns,
  count,
  countDistinct,
  type Dataset,
  desc,
  expr,
  type Infer,
  lit,
  max,
  min,
  sum,
  Window,
  when,
  year,
} from "rowcast";
import type { SCHEMAS, Tables } from "./tables.js";

type Line = Infer<typeof SCHEMAS.lineitem>;

const revenue = ($: Columns<Pick<Line, "l_extendedprice" | "l_discount">>) =>
  $.l_extendedprice.multiply(lit(1).minus($.l_discount));

const nationsOf = ({ nation, region }: Tables, name: string) =>
  nation.join(
    region.where(($) => $.r_name.eq(name)),
    { n_regionkey: "r_regionkey" },
  );

const suppliersOf = ({ supplier, nation }: Tables, name: string) =>
  supplier.join(
    nation.where(($) => $.n_name.eq(name)),
    { s_nationkey: "n_nationkey" },
  );

export const QUERIES: Record<number, (tables: Tables) => Dataset<object>> = {
  1: ({ lineitem }) =>
    lineitem
      .where("l_shipdate <= DATE '1998-12-01' - INTERVAL 90 DAYS")
      .groupBy("l_returnflag", "l_linestatus")
      .agg(($) => ({
        sum_qty: sum($.l_quantity),
        sum_base_price: sum($.l_extendedprice),
        sum_disc_price: sum(revenue($)),
        sum_charge: sum(revenue($).multiply($.l_tax.plus(1))),
        avg_qty: avg($.l_quantity),
        avg_price: avg($.l_extendedprice),
        avg_disc: avg($.l_discount),
        count_order: count(),
      }))
      .orderBy("l_returnflag", "l_linestatus"),

  2: (db) =>
    db.partsupp
      .join(db.part.where("p_size = 15 AND p_type LIKE '%BRASS'"), { ps_partkey: "p_partkey" })
      .join(db.supplier, { ps_suppkey: "s_suppkey" })
      .join(nationsOf(db, "EUROPE"), { s_nationkey: "n_nationkey" })
      .withColumn("lowest", ($) => min($.ps_supplycost).over(Window.partitionBy("p_partkey")))
      .where("ps_supplycost = lowest")
      .select("s_acctbal", "s_name", "n_name", "p_partkey", "p_mfgr", "s_address", "s_phone", "s_comment")
      .orderBy(desc("s_acctbal"), "n_name", "s_name", "p_partkey")
      .limit(100),

  3: ({ customer, orders, lineitem }) =>
    lineitem
      .where("l_shipdate > DATE '1995-03-15'")
      .join(orders.where("o_orderdate < DATE '1995-03-15'"), { l_orderkey: "o_orderkey" })
      .join(customer.where("c_mktsegment = 'BUILDING'"), { o_custkey: "c_custkey" })
      .groupBy("l_orderkey", "o_orderdate", "o_shippriority")
      .agg(($) => ({ revenue: sum(revenue($)) }))
      .select("l_orderkey", "revenue", "o_orderdate", "o_shippriority")
      .orderBy(desc("revenue"), "o_orderdate")
      .limit(10),

  4: ({ orders, lineitem }) =>
    orders
      .where("o_orderdate >= DATE '1993-07-01' AND o_orderdate < DATE '1993-10-01'")
      .join(lineitem.where("l_commitdate < l_receiptdate"), { o_orderkey: "l_orderkey" }, "semi")
      .groupBy("o_orderpriority")
      .count()
      .orderBy("o_orderpriority"),

  5: (db) =>
    db.lineitem
      .join(db.orders.where("o_orderdate >= DATE '1994-01-01' AND o_orderdate < DATE '1995-01-01'"), {
        l_orderkey: "o_orderkey",
      })
      .join(db.customer, { o_custkey: "c_custkey" })
      .join(nationsOf(db, "ASIA"), { c_nationkey: "n_nationkey" })
      .join(db.supplier, { l_suppkey: "s_suppkey", c_nationkey: "s_nationkey" })
      .groupBy("n_name")
      .agg(($) => ({ revenue: sum(revenue($)) }))
      .orderBy(desc("revenue")),

  6: ({ lineitem }) =>
    lineitem
      .where("l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'")
      .where("l_discount BETWEEN 0.05 AND 0.07 AND l_quantity < 24")
      .agg(($) => ({ revenue: sum($.l_extendedprice.multiply($.l_discount)) })),

  7: ({ lineitem, orders, customer, supplier, nation }) => {
    const pair = nation.where("n_name IN ('FRANCE', 'GERMANY')");
    return lineitem
      .where("l_shipdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'")
      .join(supplier.join(pair, { s_nationkey: "n_nationkey" }), { l_suppkey: "s_suppkey" })
      .join(orders, { l_orderkey: "o_orderkey" })
      .join(customer.join(pair, { c_nationkey: "n_nationkey" }), { o_custkey: "c_custkey" }, "inner", {
        suffix: "_customer",
      })
      .where("n_name <> n_name_customer")
      .withColumn("l_year", ($) => year($.l_shipdate))
      .groupBy("n_name", "n_name_customer", "l_year")
      .agg(($) => ({ revenue: sum(revenue($)) }))
      .orderBy("n_name", "n_name_customer", "l_year");
  },

  8: (db) =>
    db.lineitem
      .join(db.part.where("p_type = 'ECONOMY ANODIZED STEEL'"), { l_partkey: "p_partkey" })
      .join(db.orders.where("o_orderdate BETWEEN DATE '1995-01-01' AND DATE '1996-12-31'"), {
        l_orderkey: "o_orderkey",
      })
      .join(db.customer, { o_custkey: "c_custkey" })
      .join(nationsOf(db, "AMERICA"), { c_nationkey: "n_nationkey" }, "semi")
      .join(db.supplier, { l_suppkey: "s_suppkey" })
      .join(db.nation, { s_nationkey: "n_nationkey" })
      .withColumn("o_year", ($) => year($.o_orderdate))
      .groupBy("o_year")
      .agg(($) => ({ mkt_share: sum(when($.n_name.eq("BRAZIL"), revenue($)).otherwise(0)).divide(sum(revenue($))) }))
      .orderBy("o_year"),

  9: ({ lineitem, part, partsupp, supplier, orders, nation }) =>
    lineitem
      .join(
        part.where(($) => $.p_name.contains("green")),
        { l_partkey: "p_partkey" },
      )
      .join(partsupp, { l_partkey: "ps_partkey", l_suppkey: "ps_suppkey" })
      .join(supplier, { l_suppkey: "s_suppkey" })
      .join(nation, { s_nationkey: "n_nationkey" })
      .join(orders, { l_orderkey: "o_orderkey" })
      .withColumn("o_year", ($) => year($.o_orderdate))
      .groupBy("n_name", "o_year")
      .agg(($) => ({ sum_profit: sum(revenue($).minus($.ps_supplycost.multiply($.l_quantity))) }))
      .orderBy("n_name", desc("o_year")),

  10: ({ lineitem, orders, customer, nation }) =>
    lineitem
      .where("l_returnflag = 'R'")
      .join(orders.where("o_orderdate >= DATE '1993-10-01' AND o_orderdate < DATE '1994-01-01'"), {
        l_orderkey: "o_orderkey",
      })
      .join(customer, { o_custkey: "c_custkey" })
      .join(nation, { c_nationkey: "n_nationkey" })
      .groupBy("c_custkey", "c_name", "c_acctbal", "c_phone", "n_name", "c_address", "c_comment")
      .agg(($) => ({ revenue: sum(revenue($)) }))
      .select("c_custkey", "c_name", "revenue", "c_acctbal", "n_name", "c_address", "c_phone", "c_comment")
      .orderBy(desc("revenue"))
      .limit(20),

  11: (db) =>
    db.partsupp
      .join(suppliersOf(db, "GERMANY"), { ps_suppkey: "s_suppkey" })
      .groupBy("ps_partkey")
      .agg(($) => ({ value: sum($.ps_supplycost.multiply($.ps_availqty)) }))
      .withColumn("total", expr("sum(value) OVER ()"))
      .where("value > total * 0.0001")
      .drop("total")
      .orderBy(desc("value")),

  12: ({ orders, lineitem }) =>
    lineitem
      .where("l_shipmode IN ('MAIL', 'SHIP') AND l_commitdate < l_receiptdate AND l_shipdate < l_commitdate")
      .where("l_receiptdate >= DATE '1994-01-01' AND l_receiptdate < DATE '1995-01-01'")
      .join(orders, { l_orderkey: "o_orderkey" })
      .withColumn("high", expr("o_orderpriority IN ('1-URGENT', '2-HIGH')"))
      .groupBy("l_shipmode")
      .agg(($) => ({
        high_line_count: sum(when($.high, 1).otherwise(0)),
        low_line_count: sum(when($.high, 0).otherwise(1)),
      }))
      .orderBy("l_shipmode"),

  13: ({ customer, orders }) =>
    customer
      .join(orders, (c, o) => c.c_custkey.eq(o.o_custkey).and(o.o_comment.like("%special%requests%").not()), "left")
      .groupBy("c_custkey")
      .agg(($) => ({ c_count: count($.o_orderkey) }))
      .groupBy("c_count")
      .count()
      .orderBy(desc("count"), desc("c_count")),

  14: ({ lineitem, part }) =>
    lineitem
      .where("l_shipdate >= DATE '1995-09-01' AND l_shipdate < DATE '1995-10-01'")
      .join(part, { l_partkey: "p_partkey" })
      .agg(($) => ({
        promo_revenue: sum(when($.p_type.startsWith("PROMO"), revenue($)).otherwise(0))
          .multiply(100)
          .divide(sum(revenue($))),
      })),

  15: ({ lineitem, supplier }) =>
    lineitem
      .where("l_shipdate >= DATE '1996-01-01' AND l_shipdate < DATE '1996-04-01'")
      .groupBy("l_suppkey")
      .agg(($) => ({ total_revenue: sum(revenue($)) }))
      .withColumn("highest", ($) => max($.total_revenue).over(Window.partitionBy()))
      .where("total_revenue = highest")
      .join(supplier, { l_suppkey: "s_suppkey" })
      .select("s_suppkey", "s_name", "s_address", "s_phone", "total_revenue")
      .orderBy("s_suppkey"),

  16: ({ partsupp, part, supplier }) =>
    partsupp
      .join(
        part
          .where("p_brand <> 'Brand#45' AND p_type NOT LIKE 'MEDIUM POLISHED%'")
          .where("p_size IN (49, 14, 23, 45, 19, 3, 36, 9)"),
        { ps_partkey: "p_partkey" },
      )
      .join(supplier.where("s_comment LIKE '%Customer%Complaints%'"), { ps_suppkey: "s_suppkey" }, "anti")
      .groupBy("p_brand", "p_type", "p_size")
      .agg(($) => ({ supplier_cnt: countDistinct($.ps_suppkey) }))
      .orderBy(desc("supplier_cnt"), "p_brand", "p_type", "p_size"),

  17: ({ lineitem, part }) =>
    lineitem
      .join(part.where("p_brand = 'Brand#23' AND p_container = 'MED BOX'"), { l_partkey: "p_partkey" })
      .withColumn("usual", ($) => avg($.l_quantity).over(Window.partitionBy("p_partkey")))
      .where("l_quantity < 0.2 * usual")
      .agg(($) => ({ avg_yearly: sum($.l_extendedprice).divide(7) })),

  18: ({ customer, orders, lineitem }) =>
    orders
      .join(
        lineitem
          .groupBy("l_orderkey")
          .agg(($) => ({ quantity: sum($.l_quantity) }))
          .where("quantity > 300"),
        { o_orderkey: "l_orderkey" },
      )
      .join(customer, { o_custkey: "c_custkey" })
      .select("c_name", "c_custkey", "o_orderkey", "o_orderdate", "o_totalprice", "quantity")
      .orderBy(desc("o_totalprice"), "o_orderdate")
      .limit(100),

  19: ({ lineitem, part }) =>
    lineitem
      .where("l_shipmode IN ('AIR', 'AIR REG') AND l_shipinstruct = 'DELIVER IN PERSON'")
      .join(part, (l, p) => {
        const offer = (brand: string, containers: string[], least: number, size: number) =>
          p.p_brand
            .eq(brand)
            .and(p.p_container.isIn(containers))
            .and(l.l_quantity.between(least, least + 10))
            .and(p.p_size.between(1, size));
        return l.l_partkey.eq(p.p_partkey).and(
          offer("Brand#12", ["SM CASE", "SM BOX", "SM PACK", "SM PKG"], 1, 5)
            .or(offer("Brand#23", ["MED BAG", "MED BOX", "MED PKG", "MED PACK"], 10, 10))
            .or(offer("Brand#34", ["LG CASE", "LG BOX", "LG PACK", "LG PKG"], 20, 15)),
        );
      })
      .agg(($) => ({ revenue: sum(revenue($)) })),

  20: (db) => {
    const forest = db.part.where("p_name LIKE 'forest%'");
    const shipped = db.lineitem
      .where("l_shipdate >= DATE '1994-01-01' AND l_shipdate < DATE '1995-01-01'")
      .join(forest, { l_partkey: "p_partkey" }, "semi")
      .groupBy("l_partkey", "l_suppkey")
      .agg(($) => ({ quantity: sum($.l_quantity) }));
    const excess = db.partsupp
      .join(shipped, { ps_partkey: "l_partkey", ps_suppkey: "l_suppkey" })
      .where("ps_availqty > 0.5 * quantity");
    return suppliersOf(db, "CANADA")
      .join(excess, { s_suppkey: "ps_suppkey" }, "semi")
      .select("s_name", "s_address")
      .orderBy("s_name");
  },

  21: (db) => {
    const late = db.lineitem.where("l_receiptdate > l_commitdate");
    const byAnother = (own: Columns<Line>, other: Columns<Line>) =>
      own.l_orderkey.eq(other.l_orderkey).and(own.l_suppkey.neq(other.l_suppkey));
    return late
      .join(suppliersOf(db, "SAUDI ARABIA"), { l_suppkey: "s_suppkey" })
      .join(db.orders.where("o_orderstatus = 'F'"), { l_orderkey: "o_orderkey" })
      .join(db.lineitem, byAnother, "semi")
      .join(late, byAnother, "anti")
      .groupBy("s_name")
      .count()
      .orderBy(desc("count"), "s_name")
      .limit(100);
  },

  22: ({ customer, orders }) => {
    const chosen = customer
      .withColumn("cntrycode", ($) => $.c_phone.substr(1, 2))
      .where("cntrycode IN ('13', '31', '23', '29', '30', '18', '17')");
    return chosen
      .crossJoin(chosen.where("c_acctbal > 0").agg(($) => ({ usual: avg($.c_acctbal) })))
      .where("c_acctbal > usual")
      .join(orders, { c_custkey: "o_custkey" }, "anti")
      .groupBy("cntrycode")
      .agg(($) => ({ numcust: count(), totacctbal: sum($.c_acctbal) }))
      .orderBy("cntrycode");
  },
};
