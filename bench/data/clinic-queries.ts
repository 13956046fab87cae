// The queries of the star workload, on the tables of clinics.ts. Each has a step whose number of rows is hard to
// estimate, or that takes quadratic time if it is run as written. Each has a total order.

export const clinicQueries = {
  // A year is a hundredth of the calendar, but has a tenth of the visits.
  'calendar-year': `
    SELECT k.region, p.species, COUNT(*) AS seen, SUM(v.fee) AS fees
    FROM visits v JOIN calendar c ON c.day_id = v.day_id JOIN clinics k ON k.clinic_id = v.clinic_id
      JOIN pets p ON p.pet_id = v.pet_id
    WHERE c.in_year = 2021 GROUP BY k.region, p.species ORDER BY k.region, p.species`,
  // Each condition on the calendar follows from the last one.
  'calendar-redundant': `
    SELECT t.department, COUNT(*) AS seen, COUNT(m.paid) AS claimed, SUM(m.paid) AS paid
    FROM visits v JOIN calendar c ON c.day_id = v.day_id JOIN treatments t ON t.treatment_id = v.treatment_id
      LEFT JOIN claims m ON m.pet_id = v.pet_id AND m.day_id = v.day_id
    WHERE c.in_year = 2019 AND c.in_quarter = 3 AND c.in_month BETWEEN 7 AND 9
      AND c.on_date BETWEEN DATE '2019-07-01' AND DATE '2019-09-30'
    GROUP BY t.department ORDER BY t.department`,
  'correlated-dimensions': `
    SELECT c.in_year, COUNT(DISTINCT v.pet_id) AS patients, SUM(v.minutes) AS spent
    FROM visits v JOIN pets p ON p.pet_id = v.pet_id JOIN clinics k ON k.clinic_id = v.clinic_id
      JOIN calendar c ON c.day_id = v.day_id
    WHERE p.species = 'dog' AND p.breed = 'labrador' AND p.build = 'large'
      AND k.county IN ('County 1', 'County 6', 'County 11') AND k.region = 'Fens'
    GROUP BY c.in_year ORDER BY c.in_year`,
  // Every operation is long, dear and sedated.
  'correlated-facts': `
    SELECT p.breed, COUNT(*) AS operations, MAX(v.fee) AS dearest
    FROM visits v JOIN treatments t ON t.treatment_id = v.treatment_id JOIN pets p ON p.pet_id = v.pet_id
    WHERE t.department = 'surgery' AND t.sedated = 1 AND t.tariff > 500 AND v.minutes >= 110 AND v.fee > 500
    GROUP BY p.breed ORDER BY p.breed`,
  'with-self-join': `
    WITH yearly AS (
      SELECT v.pet_id, c.in_year, SUM(v.fee) AS fees FROM visits v JOIN calendar c ON c.day_id = v.day_id
      WHERE c.in_year IN (2022, 2023) GROUP BY v.pet_id, c.in_year
    )
    SELECT p.species, COUNT(*) AS dearer, SUM(later.fees - earlier.fees) AS rise
    FROM yearly earlier JOIN yearly later ON later.pet_id = earlier.pet_id AND later.in_year = earlier.in_year + 1
      JOIN pets p ON p.pet_id = later.pet_id
    WHERE later.fees > earlier.fees GROUP BY p.species ORDER BY p.species`,
  'with-outer-join': `
    WITH billed AS (
      SELECT v.pet_id, c.month_serial, SUM(v.fee) AS fees FROM visits v JOIN calendar c ON c.day_id = v.day_id
      WHERE c.in_year = 2020 AND c.weekday BETWEEN 1 AND 5 GROUP BY v.pet_id, c.month_serial
    )
    SELECT b.month_serial, COUNT(*) AS patients, COUNT(again.pet_id) AS returned, SUM(again.fees) AS fees
    FROM billed b LEFT JOIN billed again ON again.pet_id = b.pet_id AND again.month_serial = b.month_serial + 1
    GROUP BY b.month_serial ORDER BY b.month_serial`,
  // The WITH table has many rows for each pet, of which IN needs only one.
  'with-only-in': `
    WITH follow_ups AS (
      SELECT a.pet_id, b.treatment_id FROM visits a JOIN visits b ON b.pet_id = a.pet_id AND b.day_id > a.day_id
      WHERE a.minutes >= 110
    )
    SELECT p.species, COUNT(*) AS patients FROM pets p
    WHERE p.pet_id IN (SELECT pet_id FROM follow_ups)
      AND p.pet_id NOT IN (SELECT pet_id FROM follow_ups WHERE treatment_id > 550)
    GROUP BY p.species ORDER BY p.species`,
  // Most visits cost more than every one of these claims, so a search for a witness would read them all.
  'at-most-any': `
    SELECT v.insurer, COUNT(*) AS covered FROM visits v
    WHERE v.fee * 8 <= ANY (
      SELECT m.paid FROM claims m JOIN calendar c ON c.day_id = m.day_id WHERE c.in_year = 2018
    )
    GROUP BY v.insurer ORDER BY v.insurer NULLS LAST`,
  'pair-in-key': `
    SELECT k.region, COUNT(*) AS claimed, SUM(v.fee) AS fees FROM visits v JOIN clinics k ON k.clinic_id = v.clinic_id
    WHERE (v.pet_id, v.day_id) IN (SELECT pet_id, day_id FROM claims) GROUP BY k.region ORDER BY k.region`,
  'pair-in-groups': `
    SELECT c.in_year, COUNT(*) AS last_visits FROM visits v JOIN calendar c ON c.day_id = v.day_id
    WHERE (v.pet_id, v.day_id) IN (SELECT pet_id, MAX(day_id) FROM visits GROUP BY pet_id)
    GROUP BY c.in_year ORDER BY c.in_year`,
  'not-exists': `
    SELECT k.county, COUNT(*) AS unchecked
    FROM visits v JOIN calendar c ON c.day_id = v.day_id JOIN clinics k ON k.clinic_id = v.clinic_id
    WHERE c.in_year = 2017 AND c.month_serial > 2017 * 12 AND v.minutes >= 90 AND NOT EXISTS (
      SELECT 1 FROM visits w WHERE w.pet_id = v.pet_id AND w.day_id BETWEEN v.day_id + 1 AND v.day_id + 90
    )
    GROUP BY k.county ORDER BY k.county`,
};
