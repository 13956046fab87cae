// The queries of the events workload, on the tables of build-log.ts. Each returns few rows, in a total order, so that
// the engine is timed and not its driver. A query that ranks every row therefore returns a checksum of the ranks.

export const buildLogQueries = {
  'distinct-ids': `
    SELECT COUNT(DISTINCT job_id) AS jobs, COUNT(DISTINCT digest) AS digests FROM events`,
  'distinct-strings': `
    SELECT platform, COUNT(DISTINCT source_path) AS files, COUNT(DISTINCT commit_id) AS commits FROM events
    GROUP BY platform ORDER BY platform`,
  'group-wide-id': `
    SELECT job_id, SUM(wall_ms) AS spent, MAX(exit_code) AS worst_exit FROM events
    GROUP BY job_id HAVING COUNT(*) > 2 ORDER BY spent DESC, job_id LIMIT 25`,
  'group-long-string': `
    SELECT message, COUNT(*) AS repeats, MIN(event_id) AS first_event FROM events WHERE message IS NOT NULL
    GROUP BY message ORDER BY SUM(cpu_ms) DESC, first_event LIMIT 25`,
  'group-many-keys': `
    SELECT commit_id, platform, stage, runner, exit_code, SUM(read_kb) AS kb FROM events
    GROUP BY commit_id, platform, stage, runner, exit_code ORDER BY kb DESC, MIN(event_id) LIMIT 25`,
  'join-wide-id': `
    SELECT a.kind, COUNT(*) AS uses, SUM(a.kilobytes) AS kb
    FROM events e LEFT JOIN artifacts a ON a.digest = e.digest GROUP BY a.kind ORDER BY a.kind NULLS LAST`,
  'join-string': `
    SELECT o.team, COUNT(*) AS steps, AVG(e.wall_ms) AS mean_ms
    FROM events e JOIN owners o ON o.source_path = e.source_path GROUP BY o.team ORDER BY o.team`,
  'in-wide-id': `
    SELECT stage, SUM(cpu_ms) AS wasted FROM events
    WHERE job_id IN (SELECT job_id FROM events WHERE exit_code > 0) GROUP BY stage ORDER BY stage`,
  'in-string': `
    SELECT platform, COUNT(*) AS steps FROM events
    WHERE source_path IN (SELECT source_path FROM events WHERE stage = 'lint' AND exit_code > 0)
    GROUP BY platform ORDER BY platform`,
  'many-sums': `
    SELECT SUM(wall_ms) AS wall, SUM(cpu_ms) AS cpu, SUM(read_kb) AS kb_in, SUM(written_kb) AS kb_out,
      SUM(cpu_ms - wall_ms) AS overlap, SUM(read_kb + written_kb) AS traffic, SUM(ABS(read_kb - written_kb)) AS gap,
      SUM(COALESCE(written_kb, read_kb)) AS cached, SUM(wall_ms * runner) AS weighted, SUM(wall_ms % 1000) AS odd_ms,
      SUM(CASE WHEN exit_code > 0 THEN wall_ms ELSE 0 END) AS failed_ms, SUM(exit_code) AS codes,
      SUM(CASE WHEN digest IS NULL THEN cpu_ms ELSE 0 END) AS fruitless_ms, AVG(written_kb) AS mean_kb
    FROM events`,
  'string-bounds': `
    SELECT stage, MIN(source_path) AS first_path, MAX(message) AS last_message, MAX(LENGTH(message)) AS longest,
      SUM(LENGTH(source_path)) AS letters
    FROM events GROUP BY stage ORDER BY stage`,
  like: `
    SELECT stage, COUNT(*) AS steps FROM events
    WHERE source_path LIKE 'engine/%/renderer/%.cpp' OR message LIKE '%変数%' GROUP BY stage ORDER BY stage`,
  ilike: `
    SELECT COUNT(*) AS stalls, MAX(logged) AS latest FROM events WHERE message ILIKE '%timeout%'`,
  'substr-lower': `
    SELECT LOWER(SUBSTR(source_path, 1, 24)) AS area, COUNT(*) AS steps FROM events
    GROUP BY LOWER(SUBSTR(source_path, 1, 24)) ORDER BY steps DESC, area LIMIT 25`,
  'top-strings': `
    SELECT source_path, message, job_id FROM events
    ORDER BY source_path DESC, message NULLS LAST, event_id LIMIT 50`,
  'full-sort': `
    SELECT SUM((place % 100) * (event_id % 100)) AS checksum FROM (
      SELECT event_id, ROW_NUMBER() OVER (ORDER BY source_path, job_id, event_id) AS place FROM events
    ) AS sorted`,
  'top-per-group': `
    SELECT runner, place, job_id, wall_ms FROM (
      SELECT runner, job_id, wall_ms,
        ROW_NUMBER() OVER (PARTITION BY runner ORDER BY wall_ms DESC, event_id) AS place
      FROM events
    ) AS ranked WHERE place <= 2 ORDER BY runner, place`,
  'running-sum-lag': `
    SELECT stage, MAX(so_far) AS longest, SUM(CASE WHEN previous = stage THEN 1 ELSE 0 END) AS repeated FROM (
      SELECT stage, LAG(stage) OVER (PARTITION BY job_id ORDER BY event_id) AS previous,
        SUM(wall_ms) OVER (PARTITION BY job_id ORDER BY event_id ROWS UNBOUNDED PRECEDING) AS so_far
      FROM events
    ) AS steps GROUP BY stage ORDER BY stage`,
  rollup: `
    SELECT platform, stage, EXTRACT(DAY FROM logged) AS on_day, COUNT(*) AS steps, SUM(cpu_ms) AS cpu FROM events
    GROUP BY ROLLUP (platform, stage, EXTRACT(DAY FROM logged))
    ORDER BY platform NULLS LAST, stage NULLS LAST, on_day NULLS LAST`,
  union: `
    SELECT COUNT(*) AS digests, MIN(digest) AS lowest, MAX(digest) AS highest FROM (
      SELECT digest FROM events WHERE stage = 'compile' UNION SELECT digest FROM artifacts
    ) AS known`,
  except: `
    SELECT COUNT(*) AS untested, MIN(source_path) AS first_path FROM (
      SELECT source_path FROM events WHERE stage = 'compile' EXCEPT SELECT source_path FROM events WHERE stage = 'test'
    ) AS files`,
};

/** Returns the query that skips half of a log of `count` events. */
export const deepOffset = (count: number) => `
  SELECT event_id, commit_id, wall_ms FROM events ORDER BY wall_ms, commit_id, event_id
  LIMIT 20 OFFSET ${Math.floor(count / 2)}`;
