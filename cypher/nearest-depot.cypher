// For each junction in $customers, the nearest of the $depots while the junctions in $down are out.
// A customer that is cut off from all of them gets nulls.
CALL byway.matrix('roads',
  COLLECT { MATCH (depot:Junction) WHERE depot.id IN $depots RETURN depot },
  COLLECT { MATCH (customer:Junction) WHERE customer.id IN $customers RETURN customer },
  {failedNodes: COLLECT { MATCH (junction:Junction) WHERE junction.id IN $down RETURN junction }}
) YIELD source, target, distance, reachable
WITH * ORDER BY distance, source.id
RETURN target.id AS customer, collect(CASE WHEN reachable THEN source.id END)[0] AS depot, min(distance) AS km
ORDER BY customer
