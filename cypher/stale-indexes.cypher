// The indexes that need `byway sync`, and why.
CALL byway.list() YIELD name, stale, problem
WHERE stale
RETURN name, problem
