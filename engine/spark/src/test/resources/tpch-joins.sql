-- The join graphs of the TPC-H benchmark's queries, by number, with simpler filters and outputs. 1 and 6 have no join.
-- 2
select s_name, p_partkey from part, supplier, partsupp, nation, region
where p_partkey = ps_partkey and s_suppkey = ps_suppkey and s_nationkey = n_nationkey and n_regionkey = r_regionkey
and p_size = 15 and r_name = 'EUROPE' and ps_supplycost = (select min(ps_supplycost) from partsupp where p_partkey = ps_partkey);
-- 3
select l_orderkey, sum(l_extendedprice) from customer, orders, lineitem
where c_custkey = o_custkey and l_orderkey = o_orderkey and c_mktsegment = 'BUILDING' and l_shipdate > '1995-03-15' group by 1;
-- 4
select o_orderpriority, count(*) from orders
where exists (select * from lineitem where l_orderkey = o_orderkey and l_commitdate < l_receiptdate) group by 1;
-- 5
select n_name, sum(l_extendedprice) from customer, orders, lineitem, supplier, nation, region
where c_custkey = o_custkey and l_orderkey = o_orderkey and l_suppkey = s_suppkey and c_nationkey = s_nationkey
and s_nationkey = n_nationkey and n_regionkey = r_regionkey and r_name = 'ASIA' group by 1;
-- 7
select a.n_name, b.n_name, sum(l_extendedprice) from supplier, lineitem, orders, customer, nation a, nation b
where s_suppkey = l_suppkey and o_orderkey = l_orderkey and c_custkey = o_custkey and s_nationkey = a.n_nationkey
and c_nationkey = b.n_nationkey
and (a.n_name = 'FRANCE' and b.n_name = 'GERMANY' or a.n_name = 'GERMANY' and b.n_name = 'FRANCE') group by 1, 2;
-- 8
select year(o_orderdate), b.n_name, sum(l_extendedprice) from part, lineitem, supplier, orders, customer, nation a, nation b, region
where p_partkey = l_partkey and s_suppkey = l_suppkey and l_orderkey = o_orderkey and o_custkey = c_custkey
and c_nationkey = a.n_nationkey and a.n_regionkey = r_regionkey and s_nationkey = b.n_nationkey and r_name = 'AMERICA' group by 1, 2;
-- 9
select n_name, year(o_orderdate), sum(l_extendedprice - ps_supplycost * l_quantity) from part, lineitem, supplier, partsupp, orders, nation
where s_suppkey = l_suppkey and ps_suppkey = l_suppkey and ps_partkey = l_partkey and p_partkey = l_partkey
and o_orderkey = l_orderkey and s_nationkey = n_nationkey and p_name like '%green%' group by 1, 2;
-- 10
select c_name, c_comment, n_name, sum(l_extendedprice) from customer, orders, lineitem, nation
where c_custkey = o_custkey and l_orderkey = o_orderkey and c_nationkey = n_nationkey and l_returnflag = 'R' group by 1, 2, 3;
-- 11
select ps_partkey, sum(ps_supplycost * ps_availqty) from partsupp, supplier, nation
where ps_suppkey = s_suppkey and s_nationkey = n_nationkey and n_name = 'GERMANY' group by 1;
-- 12
select l_shipmode, o_orderpriority, count(*) from orders, lineitem where o_orderkey = l_orderkey group by 1, 2;
-- 13
select c_custkey, count(o_orderkey) from customer left join orders on c_custkey = o_custkey and o_comment not like '%special%' group by 1;
-- 14
select p_type, sum(l_extendedprice) from lineitem, part where l_partkey = p_partkey and year(l_shipdate) = 1995 group by 1;
-- 15
select s_name, total from supplier, (select l_suppkey, sum(l_extendedprice) total from lineitem group by 1) where s_suppkey = l_suppkey;
-- 16
select p_brand, count(distinct ps_suppkey) from partsupp, part
where p_partkey = ps_partkey and not exists (select * from supplier where s_suppkey = ps_suppkey and s_acctbal < 0) group by 1;
-- 17
select sum(l_extendedprice) from lineitem, part
where p_partkey = l_partkey and p_brand = 'Brand#23' and l_quantity < (select avg(l_quantity) / 5 from lineitem where l_partkey = p_partkey);
-- 18
select c_name, o_orderkey, sum(l_quantity) from customer, orders, lineitem
where c_custkey = o_custkey and o_orderkey = l_orderkey
and o_orderkey in (select l_orderkey from lineitem group by 1 having sum(l_quantity) > 250) group by 1, 2;
-- 19
select sum(l_extendedprice) from lineitem, part
where p_partkey = l_partkey and (p_brand = 'Brand#12' and l_quantity < 11 or p_size < 10 and l_shipmode = 'AIR');
-- 20
select s_name from supplier, nation where s_nationkey = n_nationkey and s_suppkey in (
select ps_suppkey from partsupp where ps_partkey in (select p_partkey from part where p_name like 'forest%')
and ps_availqty > (select sum(l_quantity) / 2 from lineitem where l_partkey = ps_partkey and l_suppkey = ps_suppkey));
-- 21
select s_name, count(*) from supplier, lineitem a, orders, nation
where s_suppkey = a.l_suppkey and o_orderkey = a.l_orderkey and s_nationkey = n_nationkey and o_orderstatus = 'F'
and exists (select * from lineitem b where b.l_orderkey = a.l_orderkey and b.l_suppkey <> a.l_suppkey)
and not exists (select * from lineitem c where c.l_orderkey = a.l_orderkey and c.l_suppkey <> a.l_suppkey and c.l_receiptdate > c.l_commitdate)
group by 1;
-- 22
select left(c_phone, 2), sum(c_acctbal) from customer where not exists (select * from orders where o_custkey = c_custkey) group by 1;
