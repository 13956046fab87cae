// The queries of the analytic workload, on the star schema of rides.ts. Each has a total order, so every engine must
// return the same rows in the same order.

export const rideQueries = {
  'filter-sum': `
    SELECT COUNT(*) AS trips, SUM(fare) AS revenue, MAX(km) AS longest FROM rides
    WHERE minutes BETWEEN 10 AND 30 AND km > 3.5 AND payment <> 'voucher'`,
  'few-groups': `
    SELECT payment, COUNT(*) AS trips, COUNT(rating) AS rated, AVG(rating) AS stars, SUM(fare) AS revenue FROM rides
    GROUP BY payment ORDER BY payment`,
  'many-groups': `
    SELECT from_station, to_station, COUNT(*) AS trips, SUM(minutes) AS ridden FROM rides
    GROUP BY from_station, to_station ORDER BY trips DESC, from_station, to_station LIMIT 20`,
  'by-month': `
    SELECT EXTRACT(YEAR FROM c.on_date) AS in_year, EXTRACT(MONTH FROM c.on_date) AS in_month, SUM(r.fare) AS revenue,
      SUM(CASE WHEN c.weather IN ('rain', 'snow') THEN 1 ELSE 0 END) AS wet_trips
    FROM rides r JOIN calendar c ON c.day_id = r.day_id
    GROUP BY EXTRACT(YEAR FROM c.on_date), EXTRACT(MONTH FROM c.on_date) ORDER BY in_year, in_month`,
  'star-join': `
    SELECT s.district, u.tariff, COUNT(*) AS trips, SUM(r.fare) AS revenue
    FROM rides r JOIN calendar c ON c.day_id = r.day_id JOIN stations s ON s.station_id = r.from_station
      JOIN riders u ON u.rider_id = r.rider_id JOIN bikes b ON b.bike_id = r.bike_id
    WHERE c.on_date >= DATE '2023-04-01' AND c.on_date < DATE '2023-10-01' AND b.model = 'electric'
    GROUP BY s.district, u.tariff ORDER BY s.district, u.tariff`,
  'count-distinct': `
    SELECT s.district, COUNT(DISTINCT r.rider_id) AS people
    FROM rides r JOIN stations s ON s.station_id = r.to_station GROUP BY s.district ORDER BY s.district`,
  'top-rows': `
    SELECT ride_id, km, minutes, fare FROM rides WHERE rating IS NOT NULL ORDER BY km DESC, ride_id LIMIT 100`,
  'like-join': `
    SELECT u.email, COUNT(*) AS trips, SUM(r.minutes) AS ridden FROM riders u JOIN rides r ON r.rider_id = u.rider_id
    WHERE u.email LIKE '%7@campus.%' AND (u.born IS NULL OR u.born > 1990)
    GROUP BY u.email ORDER BY ridden DESC, MIN(u.rider_id) LIMIT 50`,
  'anti-join': `
    SELECT u.tariff, COUNT(*) AS lapsed FROM riders u
    WHERE NOT EXISTS (SELECT 1 FROM rides r WHERE r.rider_id = u.rider_id AND r.day_id > 1000)
    GROUP BY u.tariff ORDER BY u.tariff`,
  'above-average': `
    WITH usual AS (SELECT bike_id, AVG(minutes) AS mean_minutes FROM rides GROUP BY bike_id)
    SELECT b.model, COUNT(*) AS long_trips
    FROM rides r JOIN usual ON usual.bike_id = r.bike_id JOIN bikes b ON b.bike_id = r.bike_id
    WHERE r.minutes > 2 * usual.mean_minutes GROUP BY b.model ORDER BY b.model`,
  'rank-window': `
    SELECT district, station_id, trips FROM (
      SELECT s.district, s.station_id, COUNT(*) AS trips,
        ROW_NUMBER() OVER (PARTITION BY s.district ORDER BY COUNT(*) DESC, s.station_id) AS place
      FROM rides r JOIN stations s ON s.station_id = r.from_station GROUP BY s.district, s.station_id
    ) AS ranked WHERE place <= 3 ORDER BY district, place`,
};
