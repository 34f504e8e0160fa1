import { type Dataset, type Engine, type Infer, schema, t } from "rowcast";

const money = t.decimal(15, 2);

export const SCHEMAS = {
  region: schema({ r_regionkey: t.long, r_name: t.string, r_comment: t.string }),
  nation: schema({ n_nationkey: t.long, n_name: t.string, n_regionkey: t.long, n_comment: t.string }),
  part: schema({
    p_partkey: t.long,
    p_name: t.string,
    p_mfgr: t.string,
    p_brand: t.string,
    p_type: t.string,
    p_size: t.int,
    p_container: t.string,
    p_retailprice: money,
    p_comment: t.string,
  }),
  supplier: schema({
    s_suppkey: t.long,
    s_name: t.string,
    s_address: t.string,
    s_nationkey: t.long,
    s_phone: t.string,
    s_acctbal: money,
    s_comment: t.string,
  }),
  partsupp: schema({
    ps_partkey: t.long,
    ps_suppkey: t.long,
    ps_availqty: t.int,
    ps_supplycost: money,
    ps_comment: t.string,
  }),
  customer: schema({
    c_custkey: t.long,
    c_name: t.string,
    c_address: t.string,
    c_nationkey: t.long,
    c_phone: t.string,
    c_acctbal: money,
    c_mktsegment: t.string,
    c_comment: t.string,
  }),
  orders: schema({
    o_orderkey: t.long,
    o_custkey: t.long,
    o_orderstatus: t.string,
    o_totalprice: money,
    o_orderdate: t.date,
    o_orderpriority: t.string,
    o_clerk: t.string,
    o_shippriority: t.int,
    o_comment: t.string,
  }),
  lineitem: schema({
    l_orderkey: t.long,
    l_partkey: t.long,
    l_suppkey: t.long,
    l_linenumber: t.int,
    l_quantity: money,
    l_extendedprice: money,
    l_discount: money,
    l_tax: money,
    l_returnflag: t.string,
    l_linestatus: t.string,
    l_shipdate: t.date,
    l_commitdate: t.date,
    l_receiptdate: t.date,
    l_shipinstruct: t.string,
    l_shipmode: t.string,
    l_comment: t.string,
  }),
};

export type Tables = { [Name in keyof typeof SCHEMAS]: Dataset<Infer<(typeof SCHEMAS)[Name]>> };

export function readTables(read: Engine["read"], folder: string): Tables {
  const tables = Object.entries(SCHEMAS).map(([name, columns]) => [
    name,
    read.parquet(`${folder}/${name}.parquet`, columns as never),
  ]);
  return Object.fromEntries(tables);
}
