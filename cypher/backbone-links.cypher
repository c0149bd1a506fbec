// The roads that the index 'backbone' keeps, longest first.
MATCH (a:Junction)-[road:ROAD]->(b:Junction)
WHERE byway.keeps('backbone', road)
RETURN a.id AS source, b.id AS target, road.km AS km
ORDER BY km DESC, source, target
